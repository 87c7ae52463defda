/** Starts a campaign's worker thread from the source. A thread does not inherit the loader for TypeScript. */
import { register } from 'tsx/esm/api';

register();
export default (await import('../src/campaign/worker.ts')).default;
