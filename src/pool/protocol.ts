// The messages between the pool and its workers.

import type { DecoderOptions } from '../decoder/options.js';
import { type DecodeResult, type SoftArray, STOP_REASONS } from '../settings.js';
import type { Trial, TrialOutcome } from '../sim/trial.js';

export type Work = { soft: SoftArray } | { trial: Trial };

export type Request = Work & {
  /** Names a decoder. Its options come with its first use. */
  decoder: number;
  options?: DecoderOptions;
};

/** Results with one buffer for each field, which is far cheaper to send than an object for each frame. */
export interface PackedResults {
  bits: Uint8Array;
  soft: Float32Array | undefined;
  /** For each frame: its iterations, the index of its reason to stop, and whether its CRC passed. */
  outcomes: Uint8Array;
}

/** Null says that the soft values hold a NaN. */
export type Outcome = PackedResults | TrialOutcome | null;

/** A worker says `ready` once, and then answers each request in order. */
export type Reply = 'ready' | { outcome: Outcome } | { error: { name: string; message: string } };

/** Both ends keep this many decoders for each worker, and drop the same one when there are more. */
export const DECODERS_KEPT = 64;

/** The bits go back in the buffer of the `input`, so that the pool can use it again. */
export function packResults(results: readonly DecodeResult[], blockSize: number, input: SoftArray): PackedResults {
  const length = results.length * blockSize;
  const bits = length <= input.byteLength ? new Uint8Array(input.buffer, 0, length) : new Uint8Array(length);
  const soft = results[0]?.soft && new Float32Array(bits.length);
  const outcomes = new Uint8Array(3 * results.length);
  for (const [i, result] of results.entries()) {
    bits.set(result.bits, i * blockSize);
    if (result.soft) soft?.set(result.soft, i * blockSize);
    outcomes.set([result.iterations, STOP_REASONS.indexOf(result.stoppedBy), result.crcPassed ? 1 : 0], 3 * i);
  }
  return { bits, soft, outcomes };
}

export function unpackResults(
  { bits, soft, outcomes }: PackedResults,
  blockSize: number,
  hasCrc: boolean,
): DecodeResult[] {
  return Array.from({ length: outcomes.length / 3 }, (_, i) => {
    const [start, end] = [i * blockSize, (i + 1) * blockSize];
    const result: DecodeResult = {
      bits: bits.slice(start, end),
      iterations: outcomes[3 * i],
      stoppedBy: STOP_REASONS[outcomes[3 * i + 1]],
    };
    if (hasCrc) result.crcPassed = outcomes[3 * i + 2] === 1;
    if (soft) result.soft = soft.slice(start, end);
    return result;
  });
}

/** The buffers of a message's typed arrays, to be transferred with it. */
export function buffersOf(message: object | null): ArrayBuffer[] {
  return Object.values(message ?? {})
    .filter(ArrayBuffer.isView)
    .map((view) => view.buffer as ArrayBuffer);
}
