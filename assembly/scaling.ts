// Bounds and scales extrinsic values on their way to the next pass. The lanes of a batch can be in different
// iterations, so each has a factor of its own.
//
// 16-bit lanes multiply by 64ths. Bytes have no multiplication, but their average is cheap: with b the value made
// positive, avg(b, avg(b or 0, b or 0)) is 2, 3 or 4 quarters of b.

import { Lanes, VECTOR } from './lanes';
import { Metric } from './metric';

const HIGHEST = memory.data(16, 16);
const LOWEST = memory.data(16, 16);
/** 16 bits: the factors. 8 bits: the lanes that take a third quarter. */
const FACTORS = memory.data(16, 16);
/** 8 bits only: the lanes that take a fourth quarter, the offset value of 0 and of `LOWEST`, and 0 once scaled. */
const WHOLE = memory.data(16, 16);
const OFFSET = memory.data(16, 16);
const OFFSET_LOWEST = memory.data(16, 16);
const SCALED_OFFSET = memory.data(16, 16);

export class Scaling {
  /** For 8 bits they must be opposite. */
  static setLimits<T>(lowest: i32, highest: i32): void {
    v128.store(HIGHEST, Lanes.splat<T>(highest));
    v128.store(LOWEST, Lanes.splat<T>(lowest));
    v128.store(OFFSET, Lanes.splat<i8>(127 - highest));
    v128.store(OFFSET_LOWEST, Lanes.splat<i8>(127 - 2 * highest));
  }

  @inline static setFactors<T>(factor: i32): void {
    v128.store(FACTORS, Lanes.splat<T>(sizeof<T>() === 2 ? factor : factor >= 40 ? -1 : 0));
    v128.store(WHOLE, Lanes.splat<i8>(factor >= 56 ? -1 : 0));
  }

  /** `factor` is in 64ths. Call `commit` after the last lane. */
  @inline static setFactor<T>(lane: i32, factor: i32): void {
    if (sizeof<T>() === 2) {
      store<i16>(FACTORS + 2 * lane, factor);
    } else {
      store<i8>(FACTORS + lane, factor >= 40 ? -1 : 0);
      store<i8>(WHOLE + lane, factor >= 56 ? -1 : 0);
    }
  }

  @inline static commit<T>(): void {
    if (sizeof<T>() === 1) v128.store(SCALED_OFFSET, Scaling.quarters(v128.load(OFFSET)));
  }

  @inline static bound<T>(value: v128): v128 {
    return Lanes.min<T>(Lanes.max<T>(value, v128.load(LOWEST)), v128.load(HIGHEST));
  }

  /** Replaces the a-priori value in the row at `offset`, and returns the row's earlier input. `outputs` may be 0. */
  @inline static handOn<T>(extrinsic: v128, rows: usize, offset: usize, outputs: usize): v128 {
    // This branch also keeps V8 from scheduling the code after it among the code before, which spills registers.
    if (outputs) {
      v128.store(outputs + offset, extrinsic, VECTOR);
      v128.store(outputs + offset, Metric.add<T>(extrinsic, v128.load(rows + offset)));
    }
    const input = v128.load(rows + offset);
    v128.store(rows + offset, v128.add<T>(Scaling.apply<T>(extrinsic), v128.load(rows + offset, VECTOR)));
    return input;
  }

  @inline private static apply<T>(value: v128): v128 {
    if (sizeof<T>() === 2) {
      // Shorter than q15mulr_sat, which V8 expands to five instructions on x64.
      return i16x8.shr_s(i16x8.mul(Scaling.bound<T>(value), v128.load(FACTORS)), 6);
    }
    // The offset puts the upper bound at 127, where the addition saturates.
    const positive = i8x16.max_s(i8x16.add_sat_s(value, v128.load(OFFSET)), v128.load(OFFSET_LOWEST));
    return i8x16.sub(Scaling.quarters(positive), v128.load(SCALED_OFFSET));
  }

  @inline private static quarters(b: v128): v128 {
    return i8x16.avgr_u(b, i8x16.avgr_u(v128.and(b, v128.load(FACTORS)), v128.and(b, v128.load(WHOLE))));
  }
}
