import { mergeShards } from '../campaign/merge.js';
import { readResult } from '../campaign/stored-result.js';
import type { FaultResult } from '../fault/result.js';
import { pathOf } from '../formats/text/stream.js';
import type { Input } from './load.js';

export { readResult };

/**
 * Joins the results of all shards of a campaign, or their files, into exactly the unsplit result. Throws a
 * `GatewheelError` that names every missing, repeated, partial or foreign shard.
 */
export function mergeResults(shards: readonly (FaultResult | Input)[]): FaultResult {
  return mergeShards(
    shards.map((shard, place) =>
      typeof shard !== 'string' && 'format' in shard
        ? { name: `result ${place + 1}`, result: shard }
        : { name: pathOf(shard), result: readResult(shard) },
    ),
  );
}
