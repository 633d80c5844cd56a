import { Job } from './protocol';

const JOB = memory.data(offsetof<Job>(), 16);

/** The host writes it, and then calls `layOutWorkspace`. */
export const job = changetype<Job>(JOB);

/** Steps after the data: both encoders' tails. */
export function tailSteps(): i32 {
  return 2 * job.memory;
}

/** Steps between the data and the tail. Only the TCP2's windows leave any. */
export function endPadding(): i32 {
  return job.rows * job.span - job.padding - job.blockSize;
}

/** Sets of frames and of lanes are integers with one bit for each. A frame goes by its first lane. */
export function lanesOf(frames: u32): u32 {
  return frames * ((1 << job.span) - 1);
}

/** All lanes of the frames that have a lane in `lanes`. */
export function wholeFrames(lanes: u32): u32 {
  if (job.span === 1) return lanes;
  return lanes & lanesOf(1) ? lanesOf(1) : 0;
}
