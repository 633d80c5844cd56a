// From the caller's soft values to a frame of bytes in a fixed order: padding, data and tail, with zeros where the
// code is punctured.

import { estimateGain, thresholdOdds, typicalRatio } from './gain';
import { Arithmetic, Input, Shape } from './job';
import { Lanes, VECTOR } from './lanes';
import { survey } from './survey';
import { unpackWords } from './words';
import { addressOf, Buffer, Workspace } from './workspace';

/** Steps of the quantiser for a log-likelihood ratio of 1. */
const WIDE_STEPS: f32 = 8;
const NARROW_STEPS: f32 = 3.1;
/** High rates need large ratios; 8-bit metrics have room only if a typical value stays below this. */
const NARROW_TYPICAL: f32 = 10;
/** With the extrinsics' limit, the most that keeps 8-bit metrics from saturating so often that frames are lost. */
const NARROW_LIMIT = 16;

/** What `quantiseFrame` did: steps of the quantiser for each unit of input, and for a ratio of 1. */
export class Quantiser {
  static gain: f32;
  static stepsPerRatio: f32;
}

/** The 18 or 30 values of the tail, as 16-bit sums. */
const TAIL = memory.data(64, 16);

/** Quantises `Buffer.Received` into `frame`. False if it holds a NaN. */
export function quantiseFrame<S>(frame: usize): bool {
  const values = addressOf(Buffer.Received);
  const end = values + <usize>Input.length * sizeof<S>();
  for (let i: usize = 0; i < sizeof<S>(); i++) v128.store(end + i * VECTOR, i64x2(0, 0));

  const narrow = Shape.arithmetic === Arithmetic.MaxLog8;
  Quantiser.stepsPerRatio = WIDE_STEPS;
  Quantiser.gain = Input.gain;
  if (Input.gain === 0) {
    const odds = thresholdOdds(survey<S>(values, Input.length));
    if (narrow) Quantiser.stepsPerRatio = min(NARROW_STEPS, NARROW_TYPICAL / typicalRatio(odds));
    Quantiser.gain = Quantiser.stepsPerRatio * estimateGain(odds);
  }

  const limit = narrow ? NARROW_LIMIT : 127;
  const data = frame + Shape.padding * Shape.streams;
  const quantised = Input.direct ? data : Workspace.quantised;
  if (sizeof<S>() === 1 && Quantiser.gain >= 0.125) quantiseBytes(values, end, quantised, Quantiser.gain, limit);
  else if (!quantise<S>(values, end, quantised, Quantiser.gain, limit)) return false;
  if (!Input.direct) depuncture(quantised, data);
  combineTail(quantised, data + Shape.blockSize * Shape.streams, limit);

  pad(frame, limit);
  return true;
}

/** `quantiseFrame` for the TCP2's words, which are quantised already. */
export function takeWords(frame: usize): void {
  unpackWords(frame + Shape.padding * Shape.streams);
  pad(frame, 127);
}

/** The padding stands for known zeros, which keep the encoders in state 0. */
function pad(frame: usize, limit: i32): void {
  for (let i = 0; i < Shape.padding * Shape.streams; i++) store<i8>(frame + i, Shape.openStart ? 0 : limit);
}

/** Half the instructions of the general loop. The gain is rounded to 128ths, so it must not be small. */
function quantiseBytes(values: usize, end: usize, target: usize, gain: f32, limit: i32): void {
  const factor = <i32>nearest<f32>(128 * min<f32>(gain, 127));
  const factors = Lanes.splat<i16>(<i32>Input.sign * factor);
  // Values that would saturate are cut first, so that the products fit in 16 bits.
  const saturating = (128 * limit + factor - 1) / factor;
  const lowestInput = Lanes.splat<i8>(-min(saturating, 128));
  const highestInput = Lanes.splat<i8>(min(saturating, 127));
  const lowest = Lanes.splat<i8>(-limit);
  const highest = Lanes.splat<i8>(limit);
  const half = i16x8.splat(64);
  let at = values;
  do {
    const bytes = i8x16.min_s(i8x16.max_s(v128.load(at), lowestInput), highestInput);
    const low = i16x8.shr_s(i16x8.add(i16x8.mul(i16x8.extend_low_i8x16_s(bytes), factors), half), 7);
    const high = i16x8.shr_s(i16x8.add(i16x8.mul(i16x8.extend_high_i8x16_s(bytes), factors), half), 7);
    v128.store(target, i8x16.min_s(i8x16.max_s(i8x16.narrow_i16x8_s(low, high), lowest), highest));
    at += VECTOR;
    target += VECTOR;
  } while (at < end);
}

/** False if there is a NaN. */
function quantise<S>(values: usize, end: usize, target: usize, gain: f32, limit: i32): bool {
  // Any integer but 0 saturates at this gain, and a larger one would overflow the rounding.
  const gains = f32x4.splat(Input.sign * (isFloat<S>() ? gain : min<f32>(gain, 127)));
  const lowest = Lanes.splat<i8>(-limit);
  const highest = Lanes.splat<i8>(limit);
  const rounder = f32x4.splat(ROUNDER);
  let largestPattern = i64x2(0, 0);
  let at = values;
  do {
    const a = Rounding.four<S>(at, gains, rounder);
    const b = Rounding.four<S>(at + 4 * sizeof<S>(), gains, rounder);
    const c = Rounding.four<S>(at + 8 * sizeof<S>(), gains, rounder);
    const d = Rounding.four<S>(at + 12 * sizeof<S>(), gains, rounder);
    if (isFloat<S>()) largestPattern = i32x4.max_u(largestPattern, i32x4.max_u(i32x4.max_u(a, b), i32x4.max_u(c, d)));
    const low = i16x8.narrow_i32x4_s(i32x4.sub(a, rounder), i32x4.sub(b, rounder));
    const high = i16x8.narrow_i32x4_s(i32x4.sub(c, rounder), i32x4.sub(d, rounder));
    v128.store(target, i8x16.min_s(i8x16.max_s(i8x16.narrow_i16x8_s(low, high), lowest), highest));
    target += VECTOR;
    at += 16 * sizeof<S>();
  } while (at < end);
  // Nothing was negative, so only a NaN has a bit pattern above Infinity's.
  return !v128.any_true(i32x4.gt_u(largestPattern, f32x4.splat(Infinity)));
}

/** Adding 1.5 * 2^23 leaves the rounded integer in a float's low bits, in fewer instructions than a conversion. */
const ROUNDER: f32 = 12582912;

class Rounding {
  @inline static four<S>(at: usize, gains: v128, rounder: v128): v128 {
    const shifted = f32x4.add(f32x4.mul(Lanes.loadFloats<S>(at), gains), rounder);
    return isFloat<S>() ? f32x4.pmax(shifted, f32x4.splat(0)) : shifted;
  }
}

function depuncture(quantised: usize, data: usize): void {
  const end = quantised + Input.length;
  let destinations = addressOf(Buffer.Destinations);
  memory.fill(data, 0, Shape.blockSize * Shape.streams);
  for (; quantised + 8 <= end; quantised += 8, destinations += 8 * sizeof<u32>()) {
    const values = load<u64>(quantised);
    // What rate matching has not sent lies in long runs of zeros.
    if (!values) continue;
    Scatter.four(data, destinations, <u32>values);
    Scatter.four(data, destinations + 4 * sizeof<u32>(), <u32>(values >> 32));
  }
  for (; quantised < end; quantised++, destinations += sizeof<u32>()) {
    store<i8>(data + load<u32>(destinations), load<i8>(quantised));
  }
}

class Scatter {
  @inline static four(data: usize, destinations: usize, values: u32): void {
    store<u8>(data + load<u32>(destinations, 0), values);
    store<u8>(data + load<u32>(destinations, 4), values >> 8);
    store<u8>(data + load<u32>(destinations, 8), values >> 16);
    store<u8>(data + load<u32>(destinations, 12), values >> 24);
  }
}

/** cdma2000 repeats some tail symbols; their copies add up. */
function combineTail(quantised: usize, tail: usize, limit: i32): void {
  for (let i: usize = 0; i < 4; i++) v128.store(TAIL + VECTOR * i, i64x2(0, 0));
  let source = addressOf(Buffer.TailSources);
  for (let i = 0; i < Input.tailLength; i++, source += 8) {
    const sum = TAIL + 2 * load<u32>(source, 4);
    store<i16>(sum, load<i16>(sum) + load<i8>(quantised + load<u32>(source)));
  }
  for (let half: usize = 0; half < 2; half++) {
    const sums = i8x16.narrow_i16x8_s(v128.load(TAIL + 32 * half), v128.load(TAIL + 32 * half, VECTOR));
    v128.store(tail + VECTOR * half, i8x16.min_s(i8x16.max_s(sums, Lanes.splat<i8>(-limit)), Lanes.splat<i8>(limit)));
  }
}
