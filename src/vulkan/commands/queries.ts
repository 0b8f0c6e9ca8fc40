/** Query pools that last for one submission. */
import type { Batch } from './batch.js';
import * as Vk from '../vk/generated/api.js';

/** A pool whose queries are ready to be written. `read` gets their results when the submission has finished. */
export function openQueries(
  batch: Batch,
  queryType: Vk.QueryType,
  queryCount: number,
  read: (results: BigUint64Array) => void,
): Vk.QueryPool {
  const { vk } = batch.device;
  const pool = batch.scope.use(vk.createQueryPool({ queryType, queryCount })).get();
  vk.cmdResetQueryPool(batch.next(), pool, 0, queryCount);
  batch.readbacks.push(() => {
    const results = new BigUint64Array(queryCount);
    // A query is left unwritten only if the command that it was for was refused.
    if (
      vk.getQueryPoolResults(pool, 0, queryCount, results, 8, Vk.QueryResult.RESULT_64) === Vk.Result.SUCCESS
    )
      read(results);
  });
  return pool;
}
