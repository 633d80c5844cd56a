// Estimates how a frame's values relate to log-likelihood ratios, from the values alone.
//
// A turbo decoder that is tuned for the noise at its threshold loses next to nothing when there is less. True ratios
// at the threshold carry just a little more information than the block has bits, whatever the modulation, fading or
// puncturing. So the gain is the one at which the frame claims that much. A value claims at most one bit, which keeps
// huge ones from flattening the rest. src/reference/gain.ts is the same in plain terms.

import { Shape } from './job';
import { Lanes, VECTOR } from './lanes';
import { Sample } from './survey';
import { addressOf, Buffer } from './workspace';

/** A ratio above this is taken for a known bit rather than for a measurement. */
const KNOWN_RATIO: f32 = 100;

/** The mean information of a non-zero value at the threshold, as odds: information / (1 - information). */
export function thresholdOdds(nonZero: i32): f32 {
  const rate = min<f32>(<f32>Shape.blockSize / <f32>nonZero, 0.94);
  const margin = (<f32>1.1 + <f32>0.4 * rate * rate) * (1 + <f32>3.2 / sqrt(<f32>Shape.blockSize));
  return (margin * rate) / (1 - rate);
}

/** The mean magnitude of the ratios of BPSK in Gaussian noise with those odds. */
export function typicalRatio(odds: f32): f32 {
  return <f32>2.35 * sqrt(odds);
}

/** The log-likelihood ratio that an input of 1 stands for, going by the latest `survey`. */
export function estimateGain(odds: f32): f32 {
  if (Sample.count === 0) return 1;

  // The secant method on logarithms, where the curve is nearly straight. One step is usually enough.
  let gain = typicalRatio(odds) / max<f32>(Sample.sum / <f32>Sample.count, 1e-36);
  let slope: f32 = 1.3;
  let previousError: f32 = 0;
  let step: f32 = 0;
  let longestStep: f32 = 3;
  for (let attempt = 0; attempt < 64; attempt++) {
    const error = Mathf.log(claimedOdds(gain, odds) / odds);
    if (attempt > 0) slope = max<f32>((error - previousError) / step, 0.05);
    if (error * previousError < 0) longestStep = abs(step);
    step = min(max(-error / slope, -longestStep), longestStep);
    gain = min<f32>(gain * Mathf.exp(step), 1e36);
    if (abs(step) < 0.1) break;
    previousError = error;
  }
  return gain;
}

function claimedOdds(gain: f32, wantedOdds: f32): f32 {
  const one = f32x4.splat(1);
  const gains = f32x4.splat(gain);
  const limit = f32x4.splat(KNOWN_RATIO);
  // Within 0.01 bit, a ratio L leaves 1 / (1 + c1 L^2 + c2 L^4 + c3 L^6) of its bit in doubt.
  const c1 = f32x4.splat(0.18);
  const c2 = f32x4.splat(0.009);
  const c3 = f32x4.splat(0.0004);
  let claims = f32x4.splat(0);
  let knowns = claims;
  let at = addressOf(Buffer.Floats);
  const end = Sample.end;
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
