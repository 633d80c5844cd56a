// The stopping tests. Each reads `Workspace.outputs` in all lanes at once, in whatever order the pass left it.
// Sets of lanes are integers with one bit for each.

import { Schedule, Shape } from './job';
import { Lanes, VECTOR } from './lanes';
import { ROW } from './map';
import { addressOf, Buffer, Workspace } from './workspace';

const SCRATCH = memory.data(16, 16);

/**
 * The lanes of those frames in `candidates` whose decisions pass the CRC.
 *
 * A CRC is linear: each bit of a frame has a weight, and a frame passes when the weights of its ones add up to a fixed
 * syndrome. That holds in any order and any split over lanes. `Buffer.CrcWeights` has the weights in slices as wide as
 * a lane; most frames that fail do so on the first slice.
 */
export function lanesPassingCrc<T>(candidates: u32): u32 {
  const spread = Shape.span > 1;
  const sliceBits = 8 * <i32>sizeof<T>();
  let weights = addressOf(Buffer.CrcWeights);
  for (let bit = 0; bit < Schedule.crcWidth && candidates; bit += sliceBits) {
    let sum = spread ? Syndrome.slice<T>(weights, true) : Syndrome.slice<T>(weights, false);
    weights += Shape.rows * (spread ? VECTOR : sizeof<T>());
    if (spread) {
      v128.store(SCRATCH, sum);
      let total = 0;
      for (let lane = 0; lane < Shape.span; lane++) total ^= Lanes.read<T>(SCRATCH, lane);
      sum = Lanes.splat<T>(total);
    }
    candidates &= v128.bitmask<T>(v128.eq<T>(sum, Lanes.splat<T>(Schedule.crcSyndrome >>> bit)));
  }
  return candidates & ~silentLanes<T>(candidates);
}

class Syndrome {
  @inline static slice<T>(weights: usize, spread: bool): v128 {
    const threshold = Lanes.splat<T>(Schedule.decisionThreshold);
    let sum = i64x2(0, 0);
    let row = Workspace.outputs;
    const end = row + Shape.rows * ROW;
    do {
      const weight = spread ? v128.load(weights) : v128.load_splat<T>(weights);
      sum = v128.xor(sum, v128.and(Lanes.less<T>(v128.load(row), threshold), weight));
      weights += spread ? VECTOR : sizeof<T>();
      row += ROW;
    } while (row < end);
    return sum;
  }
}

/**
 * Those of `lanes` whose frames decode to all zeros, some of them only for want of evidence. Zeros pass most CRCs, but
 * prove nothing. The first 1 clears a frame, so this rarely reads more than a few rows.
 */
function silentLanes<T>(lanes: u32): u32 {
  const threshold = Lanes.splat<T>(Schedule.decisionThreshold);
  let undecided: u32 = 0;
  for (let row = Workspace.outputs, end = row + Shape.rows * ROW; row < end && lanes; row += ROW) {
    lanes &= ~wholeFrames(v128.bitmask<T>(Lanes.less<T>(v128.load(row), threshold)));
    undecided |= v128.bitmask<T>(v128.eq<T>(v128.load(row), i64x2(0, 0)));
  }
  return lanes & wholeFrames(undecided);
}

/** All lanes of the frames that have a lane in `lanes`. */
function wholeFrames(lanes: u32): u32 {
  if (Shape.span === 1) return lanes;
  const frame = (1 << Shape.span) - 1;
  return lanes & frame ? frame : 0;
}

/** The lanes of the frames whose decisions are the same as at the previous call. */
export function stableLanes<T>(): u32 {
  let previous = Workspace.previousOutputs;
  let changes = i64x2(0, 0);
  let row = Workspace.outputs;
  const end = row + Shape.rows * ROW;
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

/** Fills `MOMENTS`. 16-bit values are first cut to the TCP2's format: quarters, up to 63. */
export function sumMoments<T>(): void {
  const extrinsics = Workspace.outputs + VECTOR;
  const end = extrinsics + Shape.rows * ROW;
  const paddingLanes = Lanes.mask<T>(Shape.span > 1 ? 1 : 0xffff);
  for (let row = extrinsics; row < extrinsics + Shape.padding * ROW; row += ROW) {
    v128.store(row, v128.andnot(v128.load(row), paddingLanes));
  }

  const largest = i32x4.splat(63);
  const half = i32x4.splat(2);
  for (let lane: usize = 0; lane < <usize>Lanes.count<T>(); lane += 4) {
    let magnitudes = i64x2(0, 0);
    let squares = magnitudes;
    let at = extrinsics + lane * sizeof<T>();
    do {
      let magnitude = i32x4.abs(sizeof<T>() === 1 ? i32x4.extend_low_i16x8_s(v128.load8x8_s(at)) : v128.load16x4_s(at));
      if (sizeof<T>() === 2) magnitude = i32x4.min_s(i32x4.shr_s(i32x4.add(magnitude, half), 2), largest);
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
  for (let i = lane; i < lane + Shape.span; i++) sum += load<u32>(MOMENTS + 64 * order + 4 * i);
  return sum;
}

/** Whether the magnitudes' squared mean is more than the threshold times their variance. */
export function exceedsSnr(frame: i32): bool {
  const magnitudes = momentOf(frame, 0);
  const squares = momentOf(frame, 1);
  const threshold = Schedule.snrThreshold;
  return magnitudes * magnitudes * (threshold + 1) > threshold * Shape.blockSize * squares;
}
