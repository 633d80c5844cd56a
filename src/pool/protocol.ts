// The messages between the pool and its workers.

import type { DecoderOptions } from '../decoder/options.js';
import type { ErrorFields } from '../errors.js';
import type { Results } from '../results.js';
import type { SoftArray } from '../settings.js';
import type { Trial, TrialOutcome } from '../sim/trial.js';
import type { HarqContent } from '../transport/lte/harq.js';
import type { TransportResult } from '../transport/lte/receiver.js';
import type { Request as Transmission, TransportDecoderOptions } from '../transport/lte/requests.js';

/** The types that soft values can have, by their index in a message. */
export const SOFT_TYPES = [Int8Array, Int16Array, Int32Array, Float32Array, Float64Array] as const;

/** A transmission whose values lie in the message's one buffer, which is far cheaper to send than an array for each. */
export interface TransportItem extends Omit<Transmission, 'shape' | 'soft'> {
  size: number;
  type: number;
  offset: number;
  length: number;
}

export type Work = { soft: SoftArray } | { trial: Trial } | { soft: SoftArray; items: TransportItem[] };

export type Options = DecoderOptions | TransportDecoderOptions;

export type Request = Work & {
  /** Names a decoder or a receiver. Its options come with its first use. */
  decoder: number;
  options?: Options;
};

export interface TransportOutcome {
  /** The payloads back to back. */
  payloads: Uint8Array;
  results: Omit<TransportResult, 'payload'>[];
  /** For each item, what its HARQ buffer now holds. */
  contents: (HarqContent | undefined)[];
}

/** Null says that the soft values hold a NaN. `input` comes back so that the pool can use its buffer again. */
export type Outcome = ((Results | TransportOutcome) & { input: SoftArray }) | TrialOutcome | null;

/** A worker says `ready` once, and then answers each request in order. */
export type Reply =
  'ready' | { outcome: Outcome } | { error: { name: string; message: string } & Partial<ErrorFields> };

/** Both ends keep this many decoders for each worker, and drop the same one when there are more. */
export const DECODERS_KEPT = 64;

/** The buffers of a message's typed arrays, to be transferred with it. */
export function buffersOf(message: object | null): ArrayBuffer[] {
  return Object.values(message ?? {})
    .filter(ArrayBuffer.isView)
    .map((view) => view.buffer as ArrayBuffer);
}
