import { checkBoolean, checkChoice, checkInteger, checkNumber, checkOptions, isList } from '../checks.js';
import { type Code, checkCode } from '../codes/code.js';
import { type CrcDescription, type CrcName, crcOverhead, resolveCrc } from '../codes/crc.js';
import { motherPositions, streamCount, streamPlace } from '../codes/puncturing.js';
import { badType, badValue } from '../errors.js';
import type { Settings } from '../settings.js';

/** How to decode, whatever the code. */
export interface TuningOptions {
  /** Default `'max-star'`. `'max-log'` is twice as fast and needs about 0.1 dB more signal. */
  algorithm?: 'max-star' | 'max-log';
  /** Bits in a metric. Default 16; 8 doubles the lanes and implies `'max-log'`. */
  precision?: 8 | 16;
  /** 1 to 32, default 8. An iteration is two MAP passes. */
  maxIterations?: number;
  /** No test stops the decoder before this iteration. Default 1. */
  minIterations?: number;
  /** Consecutive iterations in which the CRC must pass to stop the decoder. Default 1. */
  crcPasses?: number;
  /** Stop when the extrinsics' squared mean magnitude exceeds this many times its variance. 1 to 100; default off. */
  snrThreshold?: number;
  /** Stop when an iteration changes no decision. For frames with no CRC. */
  stopWhenStable?: boolean;
  /**
   * The factor, 0 to 1, on what each MAP pass hands to the next: one for all, or one for each pass.
   * 8 bits round it to 1/2, 3/4 or 1.
   */
  extrinsicScale?: number | ArrayLike<number>;
  /** Default `'positive-is-zero'`. */
  sign?: 'positive-is-zero' | 'positive-is-one';
  /** The input value that stands for a log-likelihood ratio of 1. Default `'auto'`: estimated from each frame. */
  scale?: number | 'auto';
  /** Default `'wasm'`. `'js'` is the slow reference decoder, for where WebAssembly is forbidden. */
  backend?: 'wasm' | 'js';
  /** `maxstar/maxstar.wasm` as a `WebAssembly.Module`, for hosts that forbid compiling bytes. */
  wasmModule?: object;
}

export interface DecoderOptions extends TuningOptions {
  code: Code;
  /** The CRC at the end of each block. The decoder stops when it passes. */
  crc?: CrcName | CrcDescription;
  /** Default `'interleaved'`, the transmit order. `'streams'` has whole streams one after another. */
  layout?: 'interleaved' | 'streams';
  /** Also return `soft`. */
  softOutput?: boolean;
}

const MAX_ITERATIONS = 32;

export const TUNING_OPTIONS: readonly (keyof TuningOptions)[] = [
  'algorithm',
  'precision',
  'maxIterations',
  'minIterations',
  'crcPasses',
  'snrThreshold',
  'stopWhenStable',
  'extrinsicScale',
  'sign',
  'scale',
  'backend',
  'wasmModule',
];

export function resolveOptions(where: string, options: DecoderOptions): Settings & { backend: 'wasm' | 'js' } {
  if (typeof options === 'object' && options !== null && 'interleaver' in options && 'codedLength' in options) {
    throw badType(where, `expected an object of options, got a code; write { code }`);
  }
  checkOptions(where, options, ['code', 'crc', 'layout', 'softOutput', ...TUNING_OPTIONS]);
  const code = checkCode(where, options.code);

  const precision = checkChoice(where, 'precision', options.precision ?? 16, [8, 16]);
  const usual = precision === 8 ? 'max-log' : 'max-star';
  const algorithm = checkChoice(where, 'algorithm', options.algorithm ?? usual, ['max-star', 'max-log']);
  if (precision === 8 && algorithm === 'max-star') {
    throw badValue(where, `precision 8 has no room for max*; use algorithm 'max-log' or precision 16`);
  }

  const backend = checkChoice(where, 'backend', options.backend ?? 'wasm', ['wasm', 'js']);
  const maxIterations = checkInteger(where, 'maxIterations', options.maxIterations ?? 8, 1, MAX_ITERATIONS);
  const minIterations = checkInteger(where, 'minIterations', options.minIterations ?? 1, 1, MAX_ITERATIONS);
  if (minIterations > maxIterations) {
    throw badValue(where, `minIterations ${minIterations} is above maxIterations ${maxIterations}`);
  }

  const crc = options.crc === undefined ? undefined : resolveCrc(where, options.crc);
  if (crc && crcOverhead(crc) >= code.blockSize) {
    throw badValue(where, `the CRC and its trailing bits leave no payload in ${code.name}`);
  }

  const { scale = 'auto', snrThreshold } = options;
  return {
    code,
    positions: positionsFor(where, code, options.layout),
    rate: code.blockSize / code.codedLength,
    algorithm,
    precision,
    backend,
    maxIterations,
    minIterations,
    crc,
    crcPasses: checkInteger(where, 'crcPasses', options.crcPasses ?? 1, 1, MAX_ITERATIONS),
    snrThreshold: snrThreshold === undefined ? 0 : checkNumber(where, 'snrThreshold', snrThreshold, 0, 100),
    stopWhenStable: checkBoolean(where, 'stopWhenStable', options.stopWhenStable ?? false),
    extrinsicScales: scalesFor(where, options.extrinsicScale, algorithm, backend, 2 * maxIterations),
    sign: checkSign(where, options.sign),
    scale: scale === 'auto' ? scale : checkNumber(where, "scale, if not 'auto',", scale, 1e-30, 1e30),
    softOutput: checkBoolean(where, 'softOutput', options.softOutput ?? false),
  };
}

/** 1 where a positive value means 0, otherwise -1. */
export function checkSign(where: string, sign: unknown): 1 | -1 {
  return checkChoice(where, 'sign', sign ?? 'positive-is-zero', ['positive-is-zero', 'positive-is-one']) ===
    'positive-is-zero'
    ? 1
    : -1;
}

function positionsFor(where: string, code: Code, layout: unknown): Uint32Array {
  if (checkChoice(where, 'layout', layout ?? 'interleaved', ['interleaved', 'streams']) === 'interleaved') {
    return motherPositions(code);
  }
  const streams = streamCount(code);
  if (!streams) throw badValue(where, `layout 'streams' needs streams of equal length, and ${code.name} has none`);
  const positions = motherPositions(code);
  return positions.map((_, i) => positions[streamPlace(i, positions.length, streams)]);
}

function scalesFor(
  where: string,
  given: TuningOptions['extrinsicScale'],
  algorithm: Settings['algorithm'],
  backend: 'wasm' | 'js',
  passes: number,
): number[] {
  if (isList(given)) {
    if (given.length !== passes) {
      throw badValue(
        where,
        `extrinsicScale needs ${passes} factors, two for each of maxIterations, got ${given.length}`,
      );
    }
    return Array.from(given, (factor, i) => checkNumber(where, `extrinsicScale[${i}]`, factor, 0, 1));
  }
  if (given !== undefined) return new Array(passes).fill(checkNumber(where, 'extrinsicScale', given, 0, 1));
  // The reference's max* is exact; the kernel's approximation does best with slightly damped extrinsics.
  if (algorithm === 'max-star') return new Array(passes).fill(backend === 'js' ? 1 : 63 / 64);
  // Max-log overstates its extrinsics most while the frame is still noisy.
  return Array.from({ length: passes }, (_, pass) => 0.6 + (0.4 * pass) / (passes - 1));
}
