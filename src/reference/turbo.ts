// The turbo decoder written to be read: the tests' oracle and the `js` backend. It has no windows, no quantiser and
// no approximation of max*.

import { passesCrc } from '../codes/crc.js';
import { MOTHER_WIDTH, SECOND_Y0, TAIL_STEPS, X, Y0 } from '../codes/puncturing.js';
import type { Backend, DecodeResult, Settings } from '../settings.js';
import { estimateGain } from './gain.js';
import { aPosteriori, maxStar } from './map.js';

/** Stands in for Infinity, which cannot be subtracted from itself. */
const CERTAIN = 1e4;

export function referenceBackend(settings: Settings): Backend {
  const length = settings.positions.length;
  return (soft, frames) => {
    const values = Float64Array.from(soft);
    if (values.some(Number.isNaN)) return undefined;
    return Array.from({ length: frames }, (_, i) =>
      decodeFrame(settings, values.subarray(i * length, (i + 1) * length)),
    );
  };
}

function decodeFrame(settings: Settings, values: Float64Array): DecodeResult {
  const { code, crc, snrThreshold } = settings;
  const mother = depuncture(settings, values);
  let extrinsics: Float64Array = new Float64Array(code.blockSize);
  let previousBits: Uint8Array | undefined;
  let crcStreak = 0;

  for (let iteration = 1; ; iteration++) {
    let posteriors = extrinsics;
    let snrExceeded = false;
    for (const encoder of [0, 1]) {
      const pass = 2 * (iteration - 1) + encoder;
      const aPriori = extrinsics.map((value) => limit(value * (settings.extrinsicScales[pass - 1] ?? 0), CERTAIN));
      ({ posteriors, extrinsics } = runPass(settings, mother, aPriori, encoder));
      snrExceeded ||= snrThreshold > 0 && exceedsSnr(extrinsics, snrThreshold);
    }

    const bits = Uint8Array.from(posteriors, (ratio) => (ratio < 0 ? 1 : 0));
    const stable = settings.stopWhenStable && previousBits?.every((bit, k) => bit === bits[k]);
    previousBits = bits;
    if (iteration < settings.minIterations) continue;

    crcStreak = crc && passesCrc(crc, bits) && !isSilence(posteriors) ? crcStreak + 1 : 0;
    const stoppedBy = crcStreak >= settings.crcPasses ? 'crc' : snrExceeded ? 'snr' : stable ? 'stable' : 'limit';
    if (stoppedBy === 'limit' && iteration < settings.maxIterations) continue;

    const result: DecodeResult = { bits, iterations: iteration, stoppedBy };
    if (crc) result.crcPassed = crcStreak > 0;
    if (settings.softOutput) result.soft = Float32Array.from(posteriors, (ratio) => ratio * settings.sign + 0);
    return result;
  }
}

/** Log-likelihood ratios for the whole mother codeword. Repeated symbols add up and punctured ones stay 0. */
function depuncture({ code, positions, scale, sign }: Settings, values: Float64Array): Float64Array {
  const gain = sign * (scale === 'auto' ? estimateGain(values, code.blockSize) : 1 / scale);
  const mother = new Float64Array((code.blockSize + TAIL_STEPS) * MOTHER_WIDTH);
  for (let i = 0; i < values.length; i++) mother[positions[i]] += limit(values[i] * gain, CERTAIN);
  return mother;
}

/** One constituent decoder. What goes in and comes out is in natural order. */
function runPass(
  { code, algorithm }: Settings,
  mother: Float64Array,
  aPriori: Float64Array,
  encoder: number,
): { posteriors: Float64Array; extrinsics: Float64Array } {
  const size = code.blockSize;
  const bitAt = (step: number): number => (encoder ? code.interleaver[step] : step);
  const parity = encoder ? SECOND_Y0 : Y0;
  const [input, y0, y1] = [0, 1, 2].map(() => new Float64Array(size + 3));
  for (let step = 0; step < size + 3; step++) {
    const row = (step < size ? step : step + 3 * encoder) * MOTHER_WIDTH;
    input[step] = step < size ? mother[bitAt(step) * MOTHER_WIDTH + X] + aPriori[bitAt(step)] : mother[row + X];
    y0[step] = mother[row + parity];
    y1[step] = mother[row + parity + 1];
  }

  const ratios = aPosteriori({ input, y0, y1 }, algorithm === 'max-star' ? maxStar : Math.max);
  const posteriors = new Float64Array(size);
  const extrinsics = new Float64Array(size);
  for (let step = 0; step < size; step++) {
    posteriors[bitAt(step)] = ratios[step];
    extrinsics[bitAt(step)] = ratios[step] - input[step];
  }
  return { posteriors, extrinsics };
}

/** The TCP2's test, on magnitudes that saturate where the chip's do. */
function exceedsSnr(extrinsics: Float64Array, threshold: number): boolean {
  const magnitudes = extrinsics.map((value) => Math.min(Math.abs(value), 15.75));
  const mean = magnitudes.reduce((sum, value) => sum + value) / magnitudes.length;
  const variance = magnitudes.reduce((sum, value) => sum + (value - mean) ** 2, 0) / magnitudes.length;
  return mean ** 2 > threshold * variance;
}

/** All zeros, some of them only for want of evidence. Zeros pass most CRCs, but prove nothing. */
export function isSilence(posteriors: Float64Array): boolean {
  return posteriors.every((ratio) => ratio >= 0) && posteriors.some((ratio) => ratio < 0.05);
}

function limit(value: number, bound: number): number {
  return Math.min(Math.max(value, -bound), bound);
}
