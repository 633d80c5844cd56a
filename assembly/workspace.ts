// The module's memory. There is no allocator: the buffers are laid out again for each job, over the previous job's.

import { Arithmetic, Input, Schedule, Shape, TAIL_STEPS } from './job';
import { VECTOR } from './lanes';
import { ROW } from './map';
import { STATES } from './trellis';

/** Buffers that the host reads or writes. */
export enum Buffer {
  /** One frame as the caller gave it. */
  Received = 0,
  /** For each received value, its place in a quantised frame; or see words.ts. Unused if `Input.direct`. */
  Destinations = 1,
  /** For each received tail value, its index and its place among the tail's values. */
  TailSources = 2,
  /** For each step of the second pass in a batch, the offset of its row. */
  InterleavedOrder = 3,
  /** How the lanes of a spread frame move into interleaved order, and back. See interleave.ts. */
  Interleave = 4,
  Deinterleave = 5,
  /** See `lanesPassingCrc`. */
  CrcWeights = 6,
  /** For each pass, its extrinsic scale in 64ths. */
  Scales = 7,
  /** The decisions of one frame, a byte each. */
  Bits = 8,
  /** Floats: the samples that the gain is estimated from, later a frame's soft output. */
  Floats = 9,
}

const ADDRESSES = memory.data(10 * sizeof<usize>(), 4);
const MAX_PASSES = 64;
/** Vector loops may run this far past the end of a buffer. */
const SLACK: usize = 512;

export class Workspace {
  /** The quantised frames, `frameStride` apart: padding, data and tail, with `Shape.streams` bytes to a step. */
  static frames: usize;
  static frameStride: usize;
  /** A quantised frame still in the order it was received. */
  static quantised: usize;
  /** The rows of the first pass, and of the second. They are the same buffer unless a frame is spread over lanes. */
  static rows: usize;
  static interleavedRows: usize;
  static parities: usize;
  static interleavedParities: usize;
  static naturalOrder: usize;
  static alphas: usize;
  /** Rows of a-posteriori and extrinsic values from the latest pass that was asked for them. */
  static outputs: usize;
  static previousOutputs: usize;
  /** For each row, the decisions of all lanes as 16 bits. */
  static decisions: usize;
  /** For each window boundary in a lane, the forward and the backward metrics there. */
  static boundaries: usize;
  /** For each pass and window, the metrics from which its two warm-ups start. */
  static seeds: usize;
}

let end: usize = 0;

function reserve(bytes: usize): usize {
  const start = (end + 63) & ~63;
  end = start + bytes + SLACK;
  return start;
}

function share(buffer: Buffer, bytes: usize): void {
  store<usize>(ADDRESSES + <usize>buffer * sizeof<usize>(), reserve(bytes));
}

export function addressOf(buffer: Buffer): usize {
  return load<usize>(ADDRESSES + <usize>buffer * sizeof<usize>());
}

/** Makes room for the job that the setters describe. False if the memory cannot grow that far. */
export function layOutWorkspace(): bool {
  const rows = <usize>Shape.rows;
  const rowsWithTail = rows + TAIL_STEPS;
  const steps = rows * Shape.span;
  const length = <usize>Input.length;
  const lanes: usize = Shape.arithmetic === Arithmetic.MaxLog8 ? 16 : 8;
  const spread = Shape.span > 1;
  const parityBytes = rowsWithTail * VECTOR * (Shape.streams >> 1);
  const routeBytes = spread ? rows * lanes * sizeof<u32>() : 0;

  end = __heap_base;
  share(Buffer.Received, length * sizeof<f32>());
  share(Buffer.Destinations, Input.direct ? 0 : length * sizeof<u32>());
  share(Buffer.TailSources, <usize>Input.tailLength * 2 * sizeof<u32>());
  share(Buffer.InterleavedOrder, rows * sizeof<u32>());
  share(Buffer.Interleave, routeBytes);
  share(Buffer.Deinterleave, routeBytes);
  share(Buffer.CrcWeights, Schedule.crcWidth ? rows * sizeof<u32>() * (spread ? lanes : 1) : 0);
  share(Buffer.Scales, MAX_PASSES * sizeof<i16>());
  share(Buffer.Bits, steps);
  share(Buffer.Floats, max(length, steps) * sizeof<f32>());

  Workspace.frameStride = (steps + TAIL_STEPS) * Shape.streams + 64;
  // Never needed at the same time. Sharing keeps a batch of the longest LTE frames within 1 MB of cache.
  Workspace.frames = reserve(max(Workspace.frameStride * Shape.frames, rows * ROW));
  Workspace.outputs = Workspace.frames;
  Workspace.quantised = reserve(length);
  Workspace.rows = reserve(rowsWithTail * ROW);
  Workspace.interleavedRows = spread ? reserve(rows * ROW) : Workspace.rows;
  Workspace.parities = reserve(parityBytes);
  Workspace.interleavedParities = reserve(parityBytes);
  Workspace.naturalOrder = reserve(rowsWithTail * sizeof<u32>());
  Workspace.alphas = reserve(<usize>(Shape.windowLength + 1) * STATES);
  Workspace.previousOutputs = reserve(Schedule.stopWhenStable ? rows * VECTOR : 0);
  Workspace.decisions = reserve(rows * sizeof<u16>());
  Workspace.boundaries = reserve(<usize>(Shape.windowsPerLane + 1) * 2 * STATES);
  Workspace.seeds = reserve(<usize>Shape.windowsPerLane * 4 * STATES);

  const missingPages = <i32>((end + 0xffff) >> 16) - memory.size();
  if (missingPages > 0 && memory.grow(missingPages) < 0) return false;

  for (let row: usize = 0; row < rowsWithTail; row++) store<u32>(Workspace.naturalOrder + row * 4, row * ROW);
  return true;
}
