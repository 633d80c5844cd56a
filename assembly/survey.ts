// A quick look at a frame's values, for gain.ts.

import { Lanes, VECTOR } from './lanes';
import { addressOf, Buffer } from './workspace';

const SAMPLES_WANTED = 768;
const RUN = 16;

/** Magnitudes in `Buffer.Floats`. Those that are zero or infinite are stored as 0 and not counted. */
export class Sample {
  static end: usize;
  static count: i32;
  static sum: f32;
}

/** Fills `Sample` and returns how many of the values are not zero. They must be followed by a run of zeros. */
export function survey<S>(values: usize, length: i32): i32 {
  const runs = (length + RUN - 1) / RUN;
  // An odd stride does not keep step with a pattern of bits.
  const stride = (length / SAMPLES_WANTED) | 1;
  const sampled = sample<S>(values, runs, stride);
  if (16 * (sampled - Sample.count) <= sampled) return <i32>((<i64>length * Sample.count) / sampled);

  // Much of the frame is punctured. The code rate needs an exact count, and the sample must make up for the zeros.
  const nonZero = countNonZero<S>(values, runs);
  if (stride > 1) sample<S>(values, runs, (nonZero / SAMPLES_WANTED) | 1);
  if (stride > 1 && Sample.count < 64) sample<S>(values, runs, 1);
  return nonZero;
}

/** Takes every `stride`th run, and returns how many values that is. */
function sample<S>(values: usize, runs: i32, stride: i32): i32 {
  const zero = f32x4.splat(0);
  const huge = f32x4.splat(1e31);
  let target = addressOf(Buffer.Floats);
  let counts = zero;
  let sums = zero;
  let index = (stride >> 1) * RUN;
  do {
    const magnitude = f32x4.abs(Lanes.loadFloats<S>(values + <usize>index * sizeof<S>()));
    const usable = v128.and(f32x4.gt(magnitude, zero), f32x4.lt(magnitude, huge));
    const kept = v128.and(magnitude, usable);
    v128.store(target, kept);
    target += VECTOR;
    counts = i32x4.sub(counts, usable);
    sums = f32x4.add(sums, kept);
    index += 4;
    if ((index & (RUN - 1)) === 0) index += (stride - 1) * RUN;
  } while (index < runs * RUN);
  Sample.end = target;
  Sample.count = Lanes.sumIntegers(counts);
  Sample.sum = Lanes.sumFloats(sums);
  return <i32>((target - addressOf(Buffer.Floats)) / sizeof<f32>());
}

function countNonZero<S>(values: usize, runs: i32): i32 {
  const zero = f32x4.splat(0);
  let counts = zero;
  let at = values;
  const end = at + runs * RUN * sizeof<S>();
  do {
    counts = i32x4.sub(counts, f32x4.ne(Lanes.loadFloats<S>(at), zero));
    at += 4 * sizeof<S>();
  } while (at < end);
  return Lanes.sumIntegers(counts);
}
