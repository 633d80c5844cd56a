// From quantised frames to rows with one lane for each frame, or for each stretch of a frame. The quantiser's
// steps are eighths of a ratio; 16-bit lanes hold sixteenths.

import { Shape, TAIL_STEPS } from './job';
import { Lanes, VECTOR } from './lanes';
import { ROW } from './map';
import { Trellis } from './trellis';
import { Workspace } from './workspace';

const TILE_STEPS = 8;
/** Eight steps of up to five vectors. */
const TILE = memory.data(TILE_STEPS * 5 * 16, 16);
/** Where each lane's bytes start. */
const SOURCES = memory.data(16 * sizeof<usize>(), 4);

/** Fills the lanes in `fresh`, one bit each. The other lanes must be idle: they get copies. */
export function fillAllLanes<T, P>(fresh: u32): void {
  const streams = <usize>Shape.streams;
  const laneStride = Shape.span > 1 ? Shape.rows * streams : Workspace.frameStride;
  for (let lane = 0; lane < Lanes.count<T>(); lane++) {
    const from = fresh & (1 << lane) ? lane : ctz(fresh);
    store<usize>(SOURCES + 4 * lane, Workspace.frames + from * laneStride);
  }
  for (let step: usize = 0; step < <usize>(Shape.rows + TAIL_STEPS); step += TILE_STEPS) {
    for (let i: usize = 0; i < streams; i++) transpose<T>(step * streams + 8 * i, TILE + 8 * i * VECTOR);
    distribute<P>(step);
  }
}

/** Fills one lane of a batch, and leaves the frames that are running in the others as they are. */
export function fillLane<T, P>(lane: i32): void {
  const unit = <i32>sizeof<T>();
  const y1s = Trellis.hasY1<P>() ? 1 : 0;
  let step = Workspace.frames + lane * Workspace.frameStride;
  let row = Workspace.rows + lane * unit;
  let first = Workspace.parities + lane * unit;
  let second = Workspace.interleavedParities + lane * unit;
  const end = row + (Shape.rows + TAIL_STEPS) * ROW;
  do {
    const systematic = unit * load<i8>(step);
    store<T>(row, systematic);
    store<T>(row, systematic, VECTOR);
    store<T>(first, unit * load<i8>(step, 1));
    store<T>(second, unit * load<i8>(step + y1s, 2));
    if (y1s) {
      store<T>(first, unit * load<i8>(step, 2), VECTOR);
      store<T>(second, unit * load<i8>(step, 4), VECTOR);
    }
    step += 3 + 2 * y1s;
    row += ROW;
    first += offsetof<P>();
    second += offsetof<P>();
  } while (row < end);
}

/** Deals the tile's vectors out to the rows and the two passes' parities. */
function distribute<P>(firstStep: usize): void {
  let row = Workspace.rows + firstStep * ROW;
  let first = Workspace.parities + firstStep * offsetof<P>();
  let second = Workspace.interleavedParities + firstStep * offsetof<P>();
  const stepBytes = VECTOR + 2 * offsetof<P>();
  for (let step = TILE; step < TILE + TILE_STEPS * stepBytes; step += stepBytes) {
    const systematic = v128.load(step);
    v128.store(row, systematic);
    v128.store(row, systematic, VECTOR);
    v128.store(first, v128.load(step, VECTOR));
    v128.store(second, v128.load(step + offsetof<P>(), VECTOR));
    if (Trellis.hasY1<P>()) {
      v128.store(first, v128.load(step, 2 * VECTOR), VECTOR);
      v128.store(second, v128.load(step, 4 * VECTOR), VECTOR);
    }
    row += ROW;
    first += offsetof<P>();
    second += offsetof<P>();
  }
}

/** Turns 8 bytes of each lane's source into 8 vectors. 16 lanes go in pairs, and take the same three stages. */
function transpose<T>(offset: usize, target: usize): void {
  const c0 = Tile.column<T>(offset, 0);
  const c1 = Tile.column<T>(offset, 1);
  const c2 = Tile.column<T>(offset, 2);
  const c3 = Tile.column<T>(offset, 3);
  const c4 = Tile.column<T>(offset, 4);
  const c5 = Tile.column<T>(offset, 5);
  const c6 = Tile.column<T>(offset, 6);
  const c7 = Tile.column<T>(offset, 7);
  Tile.storeFour(target, Tile.low(c0, c1), Tile.low(c2, c3), Tile.low(c4, c5), Tile.low(c6, c7));
  Tile.storeFour(target + 4 * VECTOR, Tile.high(c0, c1), Tile.high(c2, c3), Tile.high(c4, c5), Tile.high(c6, c7));
}

class Tile {
  /** Eight 16-bit units: one lane's values, or two lanes' values side by side. */
  @inline static column<T>(offset: usize, index: usize): v128 {
    if (sizeof<T>() === 2) {
      const eighths = v128.load8x8_s(load<usize>(SOURCES + 4 * index) + offset);
      return i16x8.add(eighths, eighths);
    }
    const even = v128.load64_zero(load<usize>(SOURCES + 8 * index) + offset);
    const odd = v128.load64_zero(load<usize>(SOURCES + 8 * index, 4) + offset);
    return i8x16.shuffle(even, odd, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
  }

  @inline static low(a: v128, b: v128): v128 {
    return v128.shuffle<i16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
  }

  @inline static high(a: v128, b: v128): v128 {
    return v128.shuffle<i16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
  }

  /** Stores the transposition of a 4 x 4 matrix of 32-bit units. */
  @inline static storeFour(target: usize, a: v128, b: v128, c: v128, d: v128): void {
    const lowAB = v128.shuffle<i32>(a, b, 0, 4, 1, 5);
    const lowCD = v128.shuffle<i32>(c, d, 0, 4, 1, 5);
    const highAB = v128.shuffle<i32>(a, b, 2, 6, 3, 7);
    const highCD = v128.shuffle<i32>(c, d, 2, 6, 3, 7);
    v128.store(target, v128.shuffle<i64>(lowAB, lowCD, 0, 2), 0);
    v128.store(target, v128.shuffle<i64>(lowAB, lowCD, 1, 3), 16);
    v128.store(target, v128.shuffle<i64>(highAB, highCD, 0, 2), 32);
    v128.store(target, v128.shuffle<i64>(highAB, highCD, 1, 3), 48);
  }
}
