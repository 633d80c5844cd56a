// One MAP pass over all windows, and the metrics that tie them together.
//
//        window w - 1            window w            window w + 1
//   ...............|>>>>>|-----------------------|<<<<<|...............
//                seed    boundary w     boundary w + 1  seed
//
// Each window starts from a short warm-up over its neighbours. A warm-up starts from a seed: the metrics that the
// previous iteration left there. All warm-ups run before any a-priori value changes, so the order of the windows, and
// whether they share a lane, makes no difference.

import { Shape } from './job';
import { Lanes, VECTOR } from './lanes';
import { decodeBackward, forward, warmUpBackward } from './map';
import { Metric } from './metric';
import { STATES, Trellis } from './trellis';
import { addressOf, Buffer, Workspace } from './workspace';

/** For each pass, the backward metrics where its tail begins. */
const TAIL_BETAS = memory.data(2 * 7 * 16, 16);

/** Clears the seeds of the lanes in `fresh` and works through their tails. */
export function startFrames<T, P>(fresh: u32): void {
  forgetSeeds<T>(fresh);
  for (let pass = 0; pass < 2; pass++) {
    const betas = TAIL_BETAS + pass * STATES;
    fillStates(betas, Shape.openEnd ? Metric.level<T>() : Metric.impossible<T>());
    if (Shape.openEnd) continue;
    const row = Shape.rows + 3 * pass;
    const parities = (pass ? Workspace.interleavedParities : Workspace.parities) + row * offsetof<P>();
    warmUpBackward<T, P>(betas, Workspace.rows, Workspace.naturalOrder + 4 * row, parities, 3);
  }
}

/** `pass` is 0 for the first encoder and 1 for the second. `outputs` may be 0. */
export function runPass<T, P>(pass: i32, outputs: usize): void {
  const rows = pass ? Workspace.interleavedRows : Workspace.rows;
  const order = pass && Shape.span === 1 ? addressOf(Buffer.InterleavedOrder) : Workspace.naturalOrder;
  const parities = pass ? Workspace.interleavedParities : Workspace.parities;
  const alphas = Workspace.alphas;
  const length = <usize>Shape.windowLength;
  const warmUp = <usize>Shape.warmUp;

  if (!Shape.carryMetrics) forgetSeeds<T>(0xffff);
  if (warmUp) warmUpWindows<T, P>(pass, rows, order, parities);
  joinLanes<T>(pass);

  for (let window = 0; window < Shape.windowsPerLane; window++) {
    const windowOrder = order + 4 * window * length;
    const windowParities = parities + window * length * offsetof<P>();
    copyStates(alphas, Slot.alpha(window));
    forward<T, P>(alphas, rows, windowOrder, windowParities, length);

    const betas = Slot.beta(window + 1);
    const rest = windowParities + warmUp * offsetof<P>();
    decodeBackward<T, P>(
      betas,
      alphas + warmUp * STATES,
      rows,
      windowOrder + 4 * warmUp,
      rest,
      length - warmUp,
      outputs,
    );
    if (!warmUp) continue;

    copyStates(Slot.alphaSeed(pass, window), alphas + (length - warmUp) * STATES);
    copyStates(Slot.betaSeed(pass, window), betas);
    decodeBackward<T, P>(betas, alphas, rows, windowOrder, windowParities, warmUp, outputs);
  }
}

function warmUpWindows<T, P>(pass: i32, rows: usize, order: usize, parities: usize): void {
  const alphas = Workspace.alphas;
  const warmUp = <usize>Shape.warmUp;
  const spread = Shape.span > 1;
  for (let window = 0; window < Shape.windowsPerLane; window++) {
    const first = <usize>(window * Shape.windowLength);
    if (spread || window + 1 < Shape.windowsPerLane) {
      const row = first + Shape.windowLength - warmUp;
      copyStates(alphas, Slot.alphaSeed(pass, window));
      forward<T, P>(alphas, rows, order + 4 * row, parities + row * offsetof<P>(), warmUp);
      copyStates(Slot.alpha(window + 1), alphas + warmUp * STATES);
    }
    if (spread || window > 0) {
      copyStates(Slot.beta(window), Slot.betaSeed(pass, window));
      warmUpBackward<T, P>(Slot.beta(window), rows, order + 4 * first, parities + first * offsetof<P>(), warmUp);
    }
  }
}

/** A lane starts where the lane before it ends, and ends where the next starts, except at the ends of a frame. */
function joinLanes<T>(pass: i32): void {
  const last = Shape.windowsPerLane;
  const spread = Shape.span > 1;
  const startsFrame = Lanes.mask<T>(spread ? 1 : 0xffff);
  const endsFrame = Lanes.mask<T>(spread ? 1 << (Shape.span - 1) : 0xffff);
  const start = Shape.openStart ? Metric.level<T>() : Metric.impossible<T>();
  for (let state: usize = 0; state < STATES; state += VECTOR) {
    const laneBefore = v128.load(Slot.alpha(last) + state - sizeof<T>());
    const laneAfter = v128.load(Slot.beta(0) + state + sizeof<T>());
    const tail = v128.load(TAIL_BETAS + pass * STATES + state);
    v128.store(Slot.alpha(0) + state, v128.bitselect(start, laneBefore, startsFrame));
    v128.store(Slot.beta(last) + state, v128.bitselect(tail, laneAfter, endsFrame));
  }
}

function forgetSeeds<T>(lanes: u32): void {
  const mask = Lanes.mask<T>(lanes);
  const end = Slot.alphaSeed(2, 0);
  for (let at = Workspace.seeds; at < end; at += VECTOR) {
    v128.store(at, v128.bitselect(Metric.level<T>(), v128.load(at), mask));
  }
}

function fillStates(states: usize, metric: v128): void {
  for (let state: usize = 0; state < STATES; state += VECTOR) v128.store(states + state, metric);
}

// memory.copy would call out of the module, which costs more than seven vectors.
function copyStates(target: usize, source: usize): void {
  Trellis.store(
    target,
    Trellis.load(source, 1),
    Trellis.load(source, 2),
    Trellis.load(source, 3),
    Trellis.load(source, 4),
    Trellis.load(source, 5),
    Trellis.load(source, 6),
    Trellis.load(source, 7),
  );
}

class Slot {
  @inline static alpha(boundary: i32): usize {
    return Workspace.boundaries + 2 * boundary * STATES;
  }

  @inline static beta(boundary: i32): usize {
    return Slot.alpha(boundary) + STATES;
  }

  @inline static alphaSeed(pass: i32, window: i32): usize {
    return Workspace.seeds + 2 * (pass * Shape.windowsPerLane + window) * STATES;
  }

  @inline static betaSeed(pass: i32, window: i32): usize {
    return Slot.alphaSeed(pass, window) + STATES;
  }
}
