import { checkOptions, describe } from '../checks.js';
import type { Code } from '../codes/code.js';
import type { DecoderOptions } from '../decoder/options.js';
import { checkFrameLength, checkSoftValues, countFrames, nanError } from '../decoder/soft-values.js';
import { badType, badValue } from '../errors.js';
import type { DecodeResult, Settings, SoftArray, SoftValues } from '../settings.js';
import { type PackedResults, unpackResults } from './protocol.js';
import type { Scheduler } from './scheduler.js';
import type { SpareBuffers } from './spare-buffers.js';
import { streamResults } from './stream.js';

export interface CallOptions {
  signal?: AbortSignal;
}

/** Gives the same results as a `Decoder`, in order. The input is copied, so it can be reused at once. */
export interface PoolDecoder {
  readonly code: Code;
  decode(soft: SoftValues, options?: CallOptions): Promise<DecodeResult>;
  decodeBatch(soft: SoftValues, options?: CallOptions): Promise<DecodeResult[]>;
  /** Each item is one or more whole frames. The source is read only a little ahead of the results that are taken. */
  decodeStream(
    frames: AsyncIterable<SoftValues> | Iterable<SoftValues>,
    options?: CallOptions,
  ): AsyncGenerator<DecodeResult, void, undefined>;
}

/** What the decoders of one pool share. */
export interface PoolState {
  scheduler: Scheduler;
  spare: SpareBuffers;
  workers: number;
  maxQueuedBytes: number;
  queuedBytes: number;
}

/** Some milliseconds of work: long beside a message, short beside a person waiting for an abort. */
const TASK_BITS = 200_000;
/** What a call costs in the queue besides its input. */
const CALL_BYTES = 1024;

export function createPoolDecoder(
  pool: PoolState,
  id: number,
  options: DecoderOptions,
  { code, crc }: Settings,
): PoolDecoder {
  const length = code.codedLength;
  const taskFrames = code.blockSize > TASK_BITS / 8 ? 1 : 16 * Math.ceil(TASK_BITS / 16 / code.blockSize);

  /** Takes over `soft`. Given `source`, it fills `soft` from that, and workers start as soon as their part is there. */
  function run(
    where: string,
    soft: SoftArray,
    signal: AbortSignal | undefined,
    source?: SoftArray,
  ): Promise<DecodeResult[]> {
    const frames = soft.length / length;
    const share = Math.max(1, Math.min(taskFrames, Math.ceil(frames / pool.workers)));
    const parts: DecodeResult[][] = [];
    let [waiting, settled] = [Math.max(1, Math.ceil(frames / share)), false];
    let onAbort = (): void => {};
    pool.queuedBytes += soft.byteLength + CALL_BYTES;

    return new Promise<DecodeResult[]>((resolve, reject) => {
      const fail = (error: unknown): void => {
        settled = true;
        reject(error);
      };
      onAbort = () => fail(signal?.reason);
      signal?.addEventListener('abort', onAbort);
      for (let part = 0, count = waiting; part < count; part++) {
        const [start, end] = [part * share * length, (part + 1) * share * length];
        if (source) soft.set(source.subarray(start, end), start);
        pool.scheduler.submit({
          decoder: id,
          options,
          // A copy, so that the frames are still here if the worker dies.
          work: () => ({ soft: spareCopy(soft.subarray(start, end)) }),
          isWanted: () => !settled,
          reject: fail,
          resolve(outcome) {
            if (settled) return;
            if (!outcome) return fail(nanError(where, soft, length));
            const packed = outcome as PackedResults;
            parts[part] = unpackResults(packed, code.blockSize, crc !== undefined);
            pool.spare.give(packed.bits);
            if (--waiting === 0) resolve(parts.flat());
          },
        });
      }
    }).finally(() => {
      pool.queuedBytes -= soft.byteLength + CALL_BYTES;
      if (source) pool.spare.give(soft);
      signal?.removeEventListener('abort', onAbort);
    });
  }

  function call(where: string, soft: SoftValues, callOptions: CallOptions): Promise<DecodeResult[]> {
    const signal = checkSignal(where, callOptions);
    signal?.throwIfAborted();
    const bytes = CALL_BYTES + ('byteLength' in soft ? soft.byteLength : 8 * soft.length);
    if (pool.queuedBytes > 0 && pool.queuedBytes + bytes > pool.maxQueuedBytes) {
      throw badValue(
        where,
        `the pool's queue is full (maxQueuedBytes is ${pool.maxQueuedBytes}); wait for earlier calls, or use decodeStream`,
      );
    }
    return 'byteLength' in soft
      ? run(where, pool.spare.takeLike(soft), signal, soft)
      : run(where, copyOf(soft), signal);
  }

  function spareCopy(soft: SoftArray): SoftArray {
    const copy = pool.spare.takeLike(soft);
    copy.set(soft);
    return copy;
  }

  function checkFrames(where: string, soft: SoftValues): SoftValues {
    checkSoftValues(where, soft);
    countFrames(where, code, soft.length);
    return soft;
  }

  return {
    code: options.code,

    async decode(soft, callOptions = {}) {
      checkSoftValues('decode', soft);
      checkFrameLength('decode', code, soft.length);
      return (await call('decode', soft, callOptions))[0];
    },

    decodeBatch: async (soft, callOptions = {}) => call('decodeBatch', checkFrames('decodeBatch', soft), callOptions),

    decodeStream(frames, callOptions = {}) {
      const where = 'decodeStream';
      if (typeof frames !== 'object' || !frames || !(Symbol.asyncIterator in frames || Symbol.iterator in frames)) {
        throw badType(where, `expected an iterable of frames, got ${describe(frames)}`);
      }
      const plumbing = {
        copy: (soft: SoftValues) => withoutNaN(where, copyOf(checkFrames(where, soft)), length),
        decode: (soft: SoftArray, signal: AbortSignal) => run(where, soft, signal),
        batchLength: pool.workers * taskFrames * length,
        concurrency: pool.workers + 1,
      };
      return streamResults(frames, plumbing, checkSignal(where, callOptions));
    },
  };
}

function copyOf(soft: SoftValues): SoftArray {
  return 'byteLength' in soft ? soft.slice() : Float64Array.from(soft);
}

/** A stream's frames share batches, so a bad one must be found before it takes good ones down with it. */
function withoutNaN(where: string, soft: SoftArray, frameLength: number): SoftArray {
  if (soft.includes(Number.NaN)) throw nanError(where, soft, frameLength);
  return soft;
}

function checkSignal(where: string, options: CallOptions): AbortSignal | undefined {
  checkOptions(where, options, ['signal']);
  const { signal } = options;
  if (signal === undefined || typeof signal?.throwIfAborted === 'function') return signal;
  throw badType(where, `signal must be an AbortSignal, got ${describe(signal)}`);
}
