import { checkInteger, checkOptions, describe } from '../checks.js';
import { type DecoderOptions, resolveOptions } from '../decoder/options.js';
import { badType } from '../errors.js';
import type { Simulation } from '../sim/result.js';
import { runSimulation, type SimulationOptions } from '../sim/simulate.js';
import type { Trial, TrialOutcome } from '../sim/trial.js';
import { createPoolDecoder, type PoolDecoder } from './pool-decoder.js';
import { Scheduler } from './scheduler.js';
import { SpareBuffers } from './spare-buffers.js';
import type { WorkerLike } from './thread.js';

export interface PoolOptions {
  /** 1 to 1024. By default, the machine's cores. */
  workers?: number;
  /** Input that may wait, beyond which calls are refused. A lone call is never refused. Default 256 MiB. */
  maxQueuedBytes?: number;
  /** Starts a worker that runs `maxstar/worker`, where the pool cannot find that file by itself. */
  createWorker?: () => WorkerLike;
}

export interface Pool {
  readonly workers: number;
  /** Takes the options of `createDecoder`. A pool serves any number of decoders. */
  createDecoder(options: DecoderOptions): Promise<PoolDecoder>;
  /** `simulate` of `maxstar/sim` on the workers, with the same counts. */
  simulate(options: SimulationOptions): Promise<Simulation>;
  /** Stops the workers and rejects every pending call. */
  close(): Promise<void>;
}

const MAX_WORKERS = 1024;

export async function startPool(options: PoolOptions, cores: number, defaultWorker: () => WorkerLike): Promise<Pool> {
  const where = 'createPool';
  checkOptions(where, options, ['workers', 'maxQueuedBytes', 'createWorker']);
  const workers = checkInteger(where, 'workers', options.workers ?? Math.min(cores, MAX_WORKERS), 1, MAX_WORKERS);
  const maxQueuedBytes = checkInteger(
    where,
    'maxQueuedBytes',
    options.maxQueuedBytes ?? 2 ** 28,
    1,
    Number.MAX_SAFE_INTEGER,
  );
  const { createWorker = defaultWorker } = options;
  if (typeof createWorker !== 'function')
    throw badType(where, `createWorker must be a function, got ${describe(createWorker)}`);

  const scheduler = new Scheduler(createWorker);
  await scheduler.start(workers);
  const state = { scheduler, spare: new SpareBuffers(), workers, maxQueuedBytes, queuedBytes: 0 };
  let decoders = 0;

  return {
    workers,

    async createDecoder(given) {
      const settings = resolveOptions('createDecoder', given);
      const decoder = createPoolDecoder(state, decoders++, snapshot(given), settings);
      // An empty batch makes a worker load the module, so that a failure shows here.
      await decoder.decodeBatch([]);
      return decoder;
    },

    simulate: (simulation) =>
      runSimulation(simulation, async (given) => {
        const task = { decoder: decoders++, options: snapshot(given), isWanted: () => true };
        const run = (trial: Trial): Promise<TrialOutcome> =>
          new Promise((resolve, reject) =>
            scheduler.submit({
              ...task,
              work: () => ({ trial }),
              resolve: (outcome) => resolve(outcome as TrialOutcome),
              reject,
            }),
          );
        return { concurrency: 3 * workers, run };
      }),

    close: () => scheduler.close(new Error('pool: the pool is closed')),
  };
}

/** Options are sent to each worker when it first needs them, so later changes to them must not show. */
function snapshot(options: DecoderOptions): DecoderOptions {
  return structuredClone(options);
}
