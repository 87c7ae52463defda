import { vi } from 'vitest';

/** The lines that some work logs. */
export async function logOf(work: () => Promise<unknown>) {
  const lines: string[] = [];
  const spy = vi.spyOn(console, 'log').mockImplementation((...parts) => void lines.push(parts.join(' ')));
  try {
    await work();
  } finally {
    spy.mockRestore();
  }
  return lines;
}

export function outputOf(example: string) {
  return logOf(() => import(`../../examples/${example}.ts`));
}
