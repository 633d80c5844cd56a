// What the module is decoding. src/engine/ calls the three setters, in this order, whenever the decoder changes.

export enum Arithmetic {
  MaxLog16 = 0,
  MaxStar16 = 1,
  MaxLog8 = 2,
}

/** Steps after the data: three for each encoder. */
export const TAIL_STEPS = 6;

/**
 * A frame is padded in front to `windows` windows of `windowLength` steps, and each window starts from metrics of its
 * own. So the windows can be decoded one after another in one lane, or side by side in `span` lanes, with the same
 * result to the bit.
 *
 *   span = 1, a frame in each lane        span = 4, one frame
 *   lane 0   A0 A1 A2 A3                  lane 0   A0
 *   lane 1   B0 B1 B2 B3                  lane 1   A1
 *   lane 2   C0 C1 C2 C3                  lane 2   A2
 *   lane 3   D0 D1 D2 D3                  lane 3   A3
 */
export class Shape {
  static arithmetic: Arithmetic;
  static blockSize: i32;
  /** Values in a step: X Y0 Y0' or X Y0 Y1 Y0' Y1'. */
  static streams: i32;
  static padding: i32;
  static windowLength: i32;
  static windowsPerLane: i32;
  /** Steps in a lane. */
  static rows: i32;
  /** Steps that a window runs over its neighbours to find its starting metrics. */
  static warmUp: i32;
  /** Whether a warm-up starts from what the previous iteration left there, or from equal metrics. */
  static carryMetrics: bool;
  /** Frames decoded at once, and the lanes that each one takes. */
  static frames: i32;
  static span: i32;
  /** Whether the interleaver maps rows onto rows, as LTE's does. */
  static contentionFree: bool;
  /** An open end has unknown states: the frame is a piece of a longer one. */
  static openStart: bool;
  static openEnd: bool;
}

export class Input {
  static length: i32;
  /** Whether the data steps arrive just as they are stored, with nothing punctured or reordered. */
  static direct: bool;
  /** Whether the input is the TCP2's words, one for each step. */
  static words: bool;
  static tailLength: i32;
  /** Steps of the quantiser for each unit of input, or 0 to estimate that from each frame. */
  static gain: f32;
  /** 1 where a positive value means 0, otherwise -1. */
  static sign: f32;
}

export class Schedule {
  static passLimit: i32;
  /** The pass of an iteration, 0 or 1, after which the tests run. */
  static decidingPass: i32;
  static minIterations: i32;
  static extrinsicLimit: i32;
  /** A bit is 1 when its a-posteriori value is below this. */
  static decisionThreshold: i32;
  static crcWidth: i32;
  /** The sum of the weights of the ones in a frame that passes. */
  static crcSyndrome: u32;
  static crcPasses: i32;
  static snrThreshold: f64;
  static stopWhenStable: bool;
}

export function setShape(
  arithmetic: Arithmetic,
  blockSize: i32,
  streams: i32,
  windows: i32,
  windowLength: i32,
  warmUp: i32,
  carryMetrics: bool,
  frames: i32,
  span: i32,
  contentionFree: bool,
  openStart: bool,
  openEnd: bool,
): void {
  Shape.arithmetic = arithmetic;
  Shape.blockSize = blockSize;
  Shape.streams = streams;
  Shape.padding = windows * windowLength - blockSize;
  Shape.windowLength = windowLength;
  Shape.windowsPerLane = windows / span;
  Shape.rows = Shape.windowsPerLane * windowLength;
  Shape.warmUp = warmUp;
  Shape.carryMetrics = carryMetrics;
  Shape.frames = frames;
  Shape.span = span;
  Shape.contentionFree = contentionFree;
  Shape.openStart = openStart;
  Shape.openEnd = openEnd;
}

export function setInput(length: i32, direct: bool, words: bool, tailLength: i32, gain: f32, sign: f32): void {
  Input.length = length;
  Input.direct = direct;
  Input.words = words;
  Input.tailLength = tailLength;
  Input.gain = gain;
  Input.sign = sign;
}

export function setSchedule(
  passLimit: i32,
  decidingPass: i32,
  minIterations: i32,
  extrinsicLimit: i32,
  decisionThreshold: i32,
  crcWidth: i32,
  crcSyndrome: u32,
  crcPasses: i32,
  snrThreshold: f64,
  stopWhenStable: bool,
): void {
  Schedule.passLimit = passLimit;
  Schedule.decidingPass = decidingPass;
  Schedule.minIterations = minIterations;
  Schedule.extrinsicLimit = extrinsicLimit;
  Schedule.decisionThreshold = decisionThreshold;
  Schedule.crcWidth = crcWidth;
  Schedule.crcSyndrome = crcSyndrome;
  Schedule.crcPasses = crcPasses;
  Schedule.snrThreshold = snrThreshold;
  Schedule.stopWhenStable = stopWhenStable;
}
