// From the lanes back to one frame's bits and soft values.

import { permute } from './interleave';
import { Schedule, Shape } from './job';
import { Lanes, VECTOR } from './lanes';
import { ROW } from './map';
import { addressOf, Buffer, Workspace } from './workspace';

let outputsInterleaved = false;

/** Packs the decisions of all lanes after the pass that stopped a frame. */
export function collectDecisions<T>(interleaved: bool): void {
  outputsInterleaved = interleaved;
  const threshold = Lanes.splat<T>(Schedule.decisionThreshold);
  let row = inNaturalOrder<T>(0);
  let at = Workspace.decisions;
  const end = at + 2 * Shape.rows;
  do {
    store<u16>(at, v128.bitmask<T>(Lanes.less<T>(v128.load(row), threshold)));
    at += 2;
    row += ROW;
  } while (at < end);
}

/** The rows of one column of `Workspace.outputs`. A spread frame has stopped by now, so its input rows are free. */
function inNaturalOrder<T>(column: i32): usize {
  const outputs = Workspace.outputs + column * VECTOR;
  if (!outputsInterleaved) return outputs;
  permute<T>(Workspace.rows, outputs, addressOf(Buffer.Deinterleave));
  return Workspace.rows;
}

/** Writes a stopped frame's decisions, a byte each, and returns their address. */
export function readBits(frame: i32): usize {
  const ones = i16x8.splat(1);
  const end = Workspace.decisions + 2 * Shape.rows;
  for (let i = 0; i < Shape.span; i++) {
    const lane = frame + i;
    let target = addressOf(Buffer.Bits) + i * Shape.rows;
    let at = Workspace.decisions;
    do {
      const low = v128.and(i16x8.shr_u(v128.load(at), lane), ones);
      const high = v128.and(i16x8.shr_u(v128.load(at, VECTOR), lane), ones);
      v128.store(target, i8x16.narrow_i16x8_u(low, high));
      at += 2 * VECTOR;
      target += VECTOR;
    } while (at < end);
  }
  return addressOf(Buffer.Bits) + Shape.padding;
}

/** Writes a stopped frame's a-posteriori (`column` 0) or extrinsic (1) values times `factor`; returns their address. */
export function readColumn<T>(frame: i32, column: i32, factor: f32): usize {
  const rows = inNaturalOrder<T>(column);
  let target = addressOf(Buffer.Floats);
  for (let lane = frame; lane < frame + Shape.span; lane++) {
    for (let row = rows, end = rows + Shape.rows * ROW; row < end; row += ROW, target += sizeof<f32>()) {
      // Adding 0 turns -0 into 0.
      store<f32>(target, <f32>Lanes.read<T>(row, lane) * factor + 0);
    }
  }
  return addressOf(Buffer.Floats) + Shape.padding * sizeof<f32>();
}
