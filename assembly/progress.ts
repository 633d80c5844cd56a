import { Stop } from './protocol';

/** How far the frame in a lane has come. */
@unmanaged
export class Progress {
  /** Its place among the results. */
  index: i32;
  /** The count of all passes when it started. */
  start: i32;
  stop: Stop;
  /** Consecutive tests that its CRC has passed. */
  crcStreak: i32;
  snrExceeded: i32;
  /** Steps of the quantiser for each unit of input, and for a ratio of 1. */
  gain: f32;
  stepsPerRatio: f32;
  /** Its values that are not zero. */
  nonZero: i32;
  /** Whether its values look like an even signal near its threshold. */
  isPlain: i32;
}

const ALL = memory.data(16 * offsetof<Progress>(), 16);

export function progressOf(frame: i32): Progress {
  return changetype<Progress>(ALL + frame * offsetof<Progress>());
}
