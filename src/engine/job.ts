import type { Crc } from '../codes/crc.js';

/** Everything that the kernel can be told. The public decoder and the TCP2 layer each fill one in. */
export interface Job {
  interleaver: Uint32Array;
  /**
   * For each received value, its index in the mother codeword. Or the input is the TCP2's words, one for each step
   * and tail step, of which three or all five slots are in use.
   */
  input: { positions: Uint32Array } | { wordSlots: 3 | 5 };
  algorithm: 'max-star' | 'max-log';
  precision: 8 | 16;
  windows: Windows;
  /** The frame is a piece of a longer one, so the states at that end are unknown. */
  openStart?: boolean;
  openEnd?: boolean;

  /** Steps of the 8-bit quantiser for each unit of input, or 0 to estimate that from each frame. */
  gain: number;
  sign: 1 | -1;

  passLimit: number;
  /** The pass of an iteration after which the tests run. With 0, only one frame can be decoded at a time. */
  decidingPass: 0 | 1;
  minIterations: number;
  /** For each pass, the factor on its extrinsics. Times `extrinsicLimit` it must stay below 512. */
  extrinsicScales: readonly number[];
  /** In the lanes' units. */
  extrinsicLimit: number;
  tiesAreOnes?: boolean;
  crc?: Crc;
  crcPasses: number;
  snrThreshold: number;
  stopWhenStable?: boolean;
}

export interface Windows {
  /** At most the number of lanes, or a multiple of it. */
  count: number;
  /** Steps that each window runs over its neighbours to find its starting metrics. */
  warmUp: number;
  /** Whether a warm-up starts from the previous iteration's metrics. */
  carryMetrics: boolean;
}

export function laneCount(precision: 8 | 16): number {
  return 128 / precision;
}

/** The fewest windows, at least `wanted`, that share the lanes evenly. */
export function roundWindowCount(wanted: number, lanes: number): number {
  return wanted <= lanes ? wanted : Math.ceil(wanted / lanes) * lanes;
}
