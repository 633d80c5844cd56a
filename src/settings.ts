// What the decoder hands to a backend and gets back from it.

import type { Code } from './codes/code.js';
import type { Crc } from './codes/crc.js';

/** Soft values, one for each coded bit. Zero is an erasure; ±Infinity is a known bit. */
export type SoftValues = Int8Array | Int16Array | Int32Array | Float32Array | Float64Array | readonly number[];

export type SoftArray = Exclude<SoftValues, readonly number[]>;

/** In the order of `Stop` in assembly/progress.ts, after `Running`. */
export const STOP_REASONS = ['crc', 'snr', 'stable', 'limit'] as const;

export interface DecodeResult {
  /** All `blockSize` decisions, one to an element. The caller's to keep. */
  bits: Uint8Array;
  iterations: number;
  stoppedBy: 'crc' | 'snr' | 'stable' | 'limit';
  /** Whether `bits` pass the CRC. Present if the decoder has one. */
  crcPassed?: boolean;
  /** A-posteriori log-likelihood ratios in the input's sign convention. Present with `softOutput`. */
  soft?: Float32Array;
}

/** From each of these code rates on, parities are fewer and the metrics take longer to settle. */
export const HIGH_RATES: readonly number[] = [0.6, 0.8];

/** How many of `HIGH_RATES` a rate reaches. Rates of one class are decoded alike. */
export function rateClass(rate: number): number {
  return HIGH_RATES.filter((high) => rate >= high).length;
}

/** Checked options with every default filled in. */
export interface Settings {
  code: Code;
  /** For each received value, its index in the mother codeword. */
  positions: Uint32Array;
  /** The block size over the number of values that are not punctured. */
  rate: number;
  algorithm: 'max-star' | 'max-log';
  precision: 8 | 16;
  maxIterations: number;
  minIterations: number;
  crc: Crc | undefined;
  crcPasses: number;
  /** 0 is off. */
  snrThreshold: number;
  stopWhenStable: boolean;
  /** One for each MAP pass. */
  extrinsicScales: readonly number[];
  /** 1 where a positive value means 0, otherwise -1. */
  sign: 1 | -1;
  scale: number | 'auto';
  softOutput: boolean;
}

/** Decodes `frames` frames of the right length. Returns undefined if they hold a NaN. */
export type Backend = (soft: SoftValues, frames: number) => DecodeResult[] | undefined;
