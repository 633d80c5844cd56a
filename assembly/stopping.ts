// The stopping tests. Each reads `Workspace.outputs` in all lanes at once, in whatever order the pass left it.

import { job, lanesOf, wholeFrames } from './job';
import { Lanes, ROW, VECTOR } from './lanes';
import { InputKind } from './protocol';
import { Workspace } from './workspace';

/**
 * The lanes of those frames in `candidates` whose decisions pass the CRC.
 *
 * A CRC is linear: each bit of a frame has a weight, and a frame passes when the weights of its ones add up to a fixed
 * syndrome. That holds in any order and any split over lanes. The pass's table has the weights in slices as wide as a
 * lane; most frames that fail do so on the first slice.
 */
export function lanesPassingCrc<T>(candidates: u32, pass: i32): u32 {
  const spread = job.span > 1;
  const sliceBits = 8 * <i32>sizeof<T>();
  const frameLanes = Lanes.mask<T>(candidates);
  let weights = pass ? job.secondCrcWeights : job.firstCrcWeights;
  for (let bit = 0; bit < job.crcWidth && candidates; bit += sliceBits) {
    let sum = spread ? Syndrome.slice<T>(weights, true) : Syndrome.slice<T>(weights, false);
    weights += job.rows * (spread ? VECTOR : sizeof<T>());
    if (spread) {
      const lanes = v128.and(sum, frameLanes);
      let total = i64x2.extract_lane(lanes, 0) ^ i64x2.extract_lane(lanes, 1);
      total ^= total >>> 32;
      total ^= total >>> 16;
      if (sizeof<T>() === 1) total ^= total >>> 8;
      sum = Lanes.splat<T>(<i32>total);
    }
    candidates &= v128.bitmask<T>(v128.eq<T>(sum, Lanes.splat<T>(job.crcSyndrome >>> bit)));
  }
  if (candidates && job.crcNeedsSettling) return candidates & ~unsettledLanes<T>(false);
  return candidates & ~silentLanes<T>(candidates);
}

class Syndrome {
  @inline static slice<T>(weights: usize, spread: bool): v128 {
    const threshold = Lanes.splat<T>(job.decisionThreshold);
    let sum = i64x2(0, 0);
    let row = Workspace.outputs;
    const end = row + job.rows * ROW;
    const stride: usize = spread ? VECTOR : sizeof<T>();
    // Four rows a turn, because the loop itself costs as much as a row.
    for (; row + 4 * ROW <= end; row += 4 * ROW, weights += 4 * stride) {
      const first = v128.xor(
        Syndrome.term<T>(row, weights, threshold, spread),
        Syndrome.term<T>(row + ROW, weights + stride, threshold, spread),
      );
      const second = v128.xor(
        Syndrome.term<T>(row + 2 * ROW, weights + 2 * stride, threshold, spread),
        Syndrome.term<T>(row + 3 * ROW, weights + 3 * stride, threshold, spread),
      );
      sum = v128.xor(sum, v128.xor(first, second));
    }
    for (; row < end; row += ROW, weights += stride)
      sum = v128.xor(sum, Syndrome.term<T>(row, weights, threshold, spread));
    return sum;
  }

  @inline private static term<T>(row: usize, weight: usize, threshold: v128, spread: bool): v128 {
    return v128.and(Lanes.less<T>(v128.load(row), threshold), spread ? v128.load(weight) : v128.load_splat<T>(weight));
  }
}

/**
 * Those of `lanes` whose frames decode to all zeros, some of them only for want of evidence. Zeros pass most CRCs, but
 * prove nothing. The first 1 clears a frame, so this rarely reads more than a few rows.
 */
function silentLanes<T>(lanes: u32): u32 {
  const threshold = Lanes.splat<T>(job.decisionThreshold);
  let undecided: u32 = 0;
  for (let row = Workspace.outputs, end = row + job.rows * ROW; row < end && lanes; row += ROW) {
    lanes &= ~wholeFrames(v128.bitmask<T>(Lanes.less<T>(v128.load(row), threshold)));
    undecided |= v128.bitmask<T>(v128.eq<T>(v128.load(row), i64x2(0, 0)));
  }
  return lanes & wholeFrames(undecided);
}

/** The lanes of the frames that have an a-posteriori value near 0, as nearly all frames with errors do. */
export function unsettledLanes<T>(isStrict: bool): u32 {
  // Ratios of about 1.5 and 4.
  const bound = sizeof<T>() === 1 ? (isStrict ? 12 : 5) : isStrict ? 64 : 24;
  let least = Lanes.splat<T>(127);
  let row = Workspace.outputs;
  const end = row + job.rows * ROW;
  do {
    const posterior = v128.load(row);
    least = sizeof<T>() === 1 ? i8x16.min_u(least, i8x16.abs(posterior)) : i16x8.min_u(least, i16x8.abs(posterior));
    row += ROW;
  } while (row < end);
  return wholeFrames(v128.bitmask<T>(Lanes.less<T>(least, Lanes.splat<T>(bound))));
}

/** How many times the frame's a-posteriori values exceed its systematic ones, in the mean. Decoding makes this grow. */
export function growthOf<T>(frame: i32): f32 {
  const lanes = Lanes.mask<T>(lanesOf(1 << frame));
  return sumMagnitudes<T>(Workspace.outputs, lanes) / sumMagnitudes<T>(Workspace.rows + VECTOR, lanes);
}

function sumMagnitudes<T>(row: usize, lanes: v128): f32 {
  const end = row + job.rows * ROW;
  let sums = i64x2(0, 0);
  do {
    const values = v128.and(v128.load(row), lanes);
    const wide = sizeof<T>() === 1 ? i16x8.extadd_pairwise_i8x16_u(i8x16.abs(values)) : i16x8.abs(values);
    sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(wide));
    row += ROW;
  } while (row < end);
  return Lanes.sumFloats(f32x4.convert_i32x4_u(sums));
}

/** Replaces the a-posteriori values by their sum over the iterations. */
export function sumOutputs(isFirst: bool): void {
  let sum = Workspace.previousOutputs;
  for (let row = Workspace.outputs, end = row + job.rows * ROW; row < end; row += ROW, sum += VECTOR) {
    const eighth = i16x8.shr_s(v128.load(row), 3);
    v128.store(sum, isFirst ? eighth : i16x8.add_sat_s(v128.load(sum), eighth));
    v128.store(row, v128.load(sum));
  }
}

/** The lanes of the frames whose decisions are the same as at the previous call. */
export function stableLanes<T>(): u32 {
  let previous = Workspace.previousOutputs;
  let changes = i64x2(0, 0);
  let row = Workspace.outputs;
  const end = row + job.rows * ROW;
  do {
    const current = v128.load(row);
    changes = v128.or(changes, v128.xor(current, v128.load(previous)));
    v128.store(previous, current);
    row += ROW;
    previous += VECTOR;
  } while (row < end);
  return ~wholeFrames(v128.bitmask<T>(changes));
}

/** For each lane, 32-bit sums of the extrinsics' magnitudes, then of their squares. */
const MOMENTS = memory.data(2 * 64, 16);

/** Fills `MOMENTS`. 16-bit values are first cut to the TCP2's format: quarters, up to 63, or 64 on the chip itself. */
export function sumMoments<T>(): void {
  const extrinsics = Workspace.outputs + VECTOR;
  const end = extrinsics + job.rows * ROW;
  const paddingLanes = Lanes.mask<T>(job.span > 1 ? 1 : 0xffff);
  for (let row = extrinsics; row < extrinsics + job.padding * ROW; row += ROW) {
    v128.store(row, v128.andnot(v128.load(row), paddingLanes));
  }

  const largest = i32x4.splat(sizeof<T>() === 1 ? job.highestExtrinsic : job.input >= InputKind.Words ? 64 : 63);
  const half = i32x4.splat(2);
  for (let lane: usize = 0; lane < <usize>Lanes.count<T>(); lane += 4) {
    let magnitudes = i64x2(0, 0);
    let squares = magnitudes;
    let at = extrinsics + lane * sizeof<T>();
    do {
      let magnitude = i32x4.abs(sizeof<T>() === 1 ? i32x4.extend_low_i16x8_s(v128.load8x8_s(at)) : v128.load16x4_s(at));
      if (sizeof<T>() === 2) magnitude = i32x4.shr_s(i32x4.add(magnitude, half), 2);
      magnitude = i32x4.min_s(magnitude, largest);
      magnitudes = i32x4.add(magnitudes, magnitude);
      squares = i32x4.add(squares, i32x4.dot_i16x8_s(magnitude, magnitude));
      at += ROW;
    } while (at < end);
    v128.store(MOMENTS + 4 * lane, magnitudes);
    v128.store(MOMENTS + 4 * lane, squares, 64);
  }
}

/** The first (`order` 0) or second (1) moment of the frame that starts in `lane`. */
export function momentOf(lane: i32, order: i32): f64 {
  let sum: f64 = 0;
  for (let i = lane; i < lane + job.span; i++) sum += load<u32>(MOMENTS + 64 * order + 4 * i);
  return sum;
}

/** Whether the magnitudes' squared mean is more than the threshold times their variance. */
export function exceedsSnr(frame: i32): bool {
  const magnitudes = momentOf(frame, 0);
  const squares = momentOf(frame, 1);
  const threshold = <f64>job.snrThreshold;
  return magnitudes * magnitudes * (threshold + 1) > threshold * job.blockSize * squares;
}
