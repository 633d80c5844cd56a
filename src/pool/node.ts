// index.ts for Node. Both have the same declarations.

import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { type Pool, type PoolOptions, startPool } from './pool.js';

export function createPool(options: PoolOptions = {}): Promise<Pool> {
  // The parent's flags are not handed on: with some, such as --input-type, a worker cannot start.
  const startWorker = (): Worker => new Worker(new URL('./node-worker.js', import.meta.url), { execArgv: [] });
  return startPool(options, availableParallelism(), startWorker);
}
