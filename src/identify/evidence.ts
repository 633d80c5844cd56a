// How far a decoder's result explains a frame.
//
// That the decoder settles is not enough: this code's trellis has a path of all ones, so it settles on an inverted
// frame too. Encoding the decisions again tells them apart, because one wrong bit upsets every parity after it.

import type { Code } from '../codes/code.js';
import { encode } from '../codes/encoder.js';
import { MOTHER_WIDTH, SECOND_Y0, X } from '../codes/puncturing.js';

export interface Match {
  /** The weighted share of values that agree with the codeword, less the share that do not. */
  agreement: number;
  /** The chance that noise is this close to any codeword is below 2 to the minus this. */
  evidence: number;
  /**
   * Whether the match says something of this code. With a wrong interleaver only the first encoder's parities agree;
   * and values that are mostly of one sign are close to a codeword of every code.
   */
  specific: boolean;
}

/** Magnitudes in units of the median and cut at 4, so that a few huge values do not decide everything. */
export function normalise(frame: Float64Array): Float64Array {
  const magnitudes = frame
    .filter((value) => value !== 0)
    .map(Math.abs)
    .sort();
  const median = Math.min(magnitudes[magnitudes.length >> 1] ?? 1, Number.MAX_VALUE);
  return frame.map((value) => Math.max(-4, Math.min(4, value / median)));
}

/** In `values`, positive means 0. `places` has the index in the codeword of each one, and `positions` its symbol. */
export function matchOf(
  code: Code,
  bits: Uint8Array,
  values: Float64Array,
  places: Uint32Array,
  positions: Uint32Array,
): Match {
  const codeword = encode(code, bits);
  const [agreeing, total] = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  for (let i = 0; i < values.length; i++) {
    const column = positions[i] % MOTHER_WIDTH;
    const stream = column === X ? 0 : column < SECOND_Y0 ? 1 : 2;
    agreeing[stream] += (1 - 2 * codeword[places[i]]) * values[i];
    total[stream] += Math.abs(values[i]);
  }
  const sum = ([x, first, second]: number[]): number => x + first + second;
  const [systematic, ...parities] = agreeing.map((value, stream) => value / (total[stream] || 1));
  const agreement = sum(agreeing) / (sum(total) || 1);
  const bias = Math.abs(values.reduce((a, b) => a + b)) / (sum(total) || 1);
  return {
    agreement,
    evidence: surprise(values, sum(agreeing)) - code.blockSize,
    specific: Math.min(...parities) > 0.6 * Math.max(systematic, ...parities) && agreement > bias + 0.2,
  };
}

/** Chernoff's bound, in bits, on random signs reaching this correlation with one given codeword. */
function surprise(values: Float64Array, correlation: number): number {
  const exponents = [0.3, 0.45, 0.6, 0.8, 1, 1.3, 1.7, 2.3, 3.2, 5, 10].map(
    (t) => t * correlation - values.reduce((sum, value) => sum + Math.log(Math.cosh(t * value)), 0),
  );
  return Math.max(0, ...exponents) / Math.LN2;
}
