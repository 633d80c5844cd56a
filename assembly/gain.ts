// Estimates how a frame's values relate to log-likelihood ratios, from the values alone.
//
// A turbo decoder that is tuned for the noise at its threshold loses next to nothing when there is less. True ratios
// at the threshold carry just a little more information than the block has bits, whatever the modulation, fading or
// puncturing. So the gain is the one at which the frame claims that much. A value claims at most one bit, which keeps
// huge ones from flattening the rest. src/reference/gain.ts is the same in plain terms.
//
// That gain is too low where strong values only repeat each other, as when half of a frame is far better than the
// rest. Magnitudes cannot tell that from a fade, so `isPlain` only says where it may be, and src/decoder/gain-ladder.ts
// tries higher gains on those frames if they fail.

import { job } from './job';
import { Lanes, VECTOR } from './lanes';
import { Arithmetic, GainKind } from './protocol';
import { copyMagnitudes, Sample } from './survey';
import { Workspace } from './workspace';

/** A ratio above this is taken for a known bit rather than for a measurement. */
const KNOWN_RATIO: f32 = 100;
/** `Sample.spread` for Gaussian noise, and the share of it that is in `Sample.small`. */
const NOISE_SPREAD: f32 = 1.571;
const NOISE_SMALL_SHARE: f32 = 0.158;

/** The mean information of a non-zero value at the threshold, as odds: information / (1 - information). */
export function thresholdOdds(nonZero: i32): f32 {
  const rate = min<f32>(<f32>job.blockSize / <f32>nonZero, 0.94);
  const margin = (<f32>1.1 + <f32>0.4 * rate * rate) * (1 + <f32>3.2 / sqrt(<f32>job.blockSize));
  return (margin * rate) / (1 - rate);
}

/** The mean magnitude of the ratios of BPSK in Gaussian noise with those odds. */
export function typicalRatio(odds: f32): f32 {
  return <f32>2.35 * sqrt(odds);
}

/** Whether the latest `survey` found magnitudes no more varied than those of Gaussian noise, by chance or not. */
function isEven(): bool {
  const excess = Sample.spread - NOISE_SPREAD;
  return excess < 0 || excess * excess * <f32>Sample.count < 5;
}

/** Whether they are like those of one signal in Gaussian noise, and not of one so strong that it ought to decode. */
export function isPlain(typical: f32): bool {
  const count = <f32>Sample.count;
  const noisiness = (Sample.spread - 1) / (NOISE_SPREAD - 1);
  const surplus = <f32>Sample.small - count * (NOISE_SMALL_SHARE * noisiness + <f32>0.01);
  const isTooClean = noisiness < 0.65 && noisiness * typical < 2.3;
  return isEven() && !isTooClean && Sample.patchiness < 1.7 && (surplus < 0 || surplus * surplus < count);
}

/**
 * Where ratios are cut, so that an impulse cannot outvote its neighbours. Without fades, large values say little more
 * than middling ones, and the cut is the lowest that costs next to nothing in Gaussian noise.
 */
export function highestRatio(typical: f32): f32 {
  if (job.gainKind !== GainKind.Estimated || !isEven()) return max<f32>(6, 2 * typical);
  // Impulses widen the spread, and max-log suffers more from them.
  const isWide = Sample.spread > NOISE_SPREAD;
  if (job.arithmetic === Arithmetic.MaxStar16) return max<f32>(isWide ? 4 : 5, 2 * typical);
  return isWide ? max<f32>(3.4, <f32>1.8 * typical) : max<f32>(4, 2 * typical);
}

/** The log-likelihood ratio that an input of 1 stands for, going by the latest `survey`. */
export function estimateGain<S>(values: usize, odds: f32, typical: f32): f32 {
  if (Sample.count === 0) return 1;
  const gain = typical / Sample.mean;
  return isEven() ? gain : refineGain(gain, odds, copyMagnitudes<S>(values, job.length >> 4));
}

/** The secant method on logarithms, where the curve is nearly straight. One step is usually enough. */
function refineGain(gain: f32, odds: f32, end: usize): f32 {
  let slope: f32 = 1.3;
  let previousError: f32 = 0;
  let step: f32 = 0;
  let longestStep: f32 = 3;
  for (let attempt = 0; attempt < 64; attempt++) {
    const error = Mathf.log(claimedOdds(gain, odds, end) / odds);
    if (attempt > 0) slope = max<f32>((error - previousError) / step, 0.05);
    if (error * previousError < 0) longestStep = abs(step);
    step = min(max(-error / slope, -longestStep), longestStep);
    gain = min<f32>(gain * Mathf.exp(step), 1e36);
    if (abs(step) < 0.1) break;
    previousError = error;
  }
  return gain;
}

function claimedOdds(gain: f32, wantedOdds: f32, end: usize): f32 {
  const one = f32x4.splat(1);
  const gains = f32x4.splat(gain);
  const limit = f32x4.splat(KNOWN_RATIO);
  // Within 0.01 bit, a ratio L leaves 1 / (1 + c1 L^2 + c2 L^4 + c3 L^6) of its bit in doubt.
  const c1 = f32x4.splat(0.18);
  const c2 = f32x4.splat(0.009);
  const c3 = f32x4.splat(0.0004);
  let claims = f32x4.splat(0);
  let knowns = claims;
  let at = Workspace.scratch;
  do {
    const ratio = f32x4.pmin(f32x4.mul(v128.load(at), gains), limit);
    const square = f32x4.mul(ratio, ratio);
    const odds = f32x4.mul(square, f32x4.add(c1, f32x4.mul(square, f32x4.add(c2, f32x4.mul(square, c3)))));
    claims = f32x4.add(claims, f32x4.div(odds, f32x4.add(one, odds)));
    knowns = i32x4.sub(knowns, f32x4.eq(ratio, limit));
    at += VECTOR;
  } while (at < end);

  const claimed = Lanes.sumFloats(claims);
  const doubt = max<f32>(<f32>Sample.count - claimed, 1e-3);
  // Known bits are left out, unless there are enough of them to be the signal.
  const known = <f32>Lanes.sumIntegers(knowns);
  const areSignal = known > wantedOdds * (<f32>Sample.count - known);
  return max<f32>(areSignal ? claimed : claimed - known, 1e-3) / doubt;
}
