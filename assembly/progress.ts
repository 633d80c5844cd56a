export enum Stop {
  Running = 0,
  Crc = 1,
  Snr = 2,
  Stable = 3,
  Limit = 4,
}

/** How far one frame has come. src/engine/module.ts mirrors these fields. */
@unmanaged
export class Progress {
  passes: i32;
  stop: Stop;
  /** Consecutive iterations in which the CRC has passed. */
  crcStreak: i32;
  /** Bit p is set if pass p last met the SNR threshold. */
  snrExceeded: i32;
  gain: f32;
  stepsPerRatio: f32;
}

const ALL = memory.data(16 * offsetof<Progress>(), 8);

export function progressOf(frame: i32): Progress {
  return changetype<Progress>(ALL + frame * offsetof<Progress>());
}
