// The module's exports. Start with trellis.ts and map.ts for the algorithm, and with iterate.ts for the control flow.

import { admit, iterate } from './iterate';
import { Arithmetic, Shape } from './job';
import { readColumn } from './output';
import { momentOf, sumMoments } from './stopping';
import { OneParity, TwoParities } from './trellis';

export { dropFrames } from './iterate';
export { setInput, setSchedule, setShape } from './job';
export { readBits } from './output';
export { progressOf } from './progress';
export { addressOf, layOutWorkspace } from './workspace';

/** `bytesPerValue` tells what `Buffer.Received` holds: i8, i16 or f32. */
export function admitFrame(frame: i32, bytesPerValue: i32): bool {
  if (bytesPerValue === 1) return admit<i8>(frame);
  return bytesPerValue === 2 ? admit<i16>(frame) : admit<f32>(frame);
}

export function run(): u32 {
  return Shape.streams === 3 ? runWith<OneParity>() : runWith<TwoParities>();
}

function runWith<P>(): u32 {
  if (Shape.arithmetic === Arithmetic.MaxLog8) return iterate<i8, P>();
  return Shape.arithmetic === Arithmetic.MaxLog16 ? iterate<i16, P>() : iterate<u16, P>();
}

export function readSoft(frame: i32, column: i32, factor: f32): usize {
  if (Shape.arithmetic === Arithmetic.MaxLog8) return readColumn<i8>(frame, column, factor);
  return readColumn<i16>(frame, column, factor);
}

export function readMoment(frame: i32, order: i32): f64 {
  if (Shape.arithmetic === Arithmetic.MaxLog8) sumMoments<i8>();
  else sumMoments<i16>();
  return momentOf(frame, order);
}
