// The iteration loop. Frames enter and leave the lanes one by one, so each keeps its own count of passes.

import { permute } from './interleave';
import { Input, Schedule, Shape } from './job';
import { VECTOR } from './lanes';
import { collectDecisions } from './output';
import { Progress, progressOf, Stop } from './progress';
import { Quantiser, quantiseFrame, takeWords } from './quantise';
import { Scaling } from './scaling';
import { exceedsSnr, lanesPassingCrc, stableLanes, sumMoments } from './stopping';
import { fillAllLanes, fillLane } from './transpose';
import { runPass, startFrames } from './windows';
import { addressOf, Buffer, Workspace } from './workspace';

// Sets of frames, one bit each: those that are quantised and waiting, and those in the lanes.
let waiting: u32 = 0;
let running: u32 = 0;

export function dropFrames(): void {
  waiting = 0;
  running = 0;
}

/** Takes `Buffer.Received` as frame number `frame`. False if it holds a NaN. */
export function admit<S>(frame: i32): bool {
  const target = Workspace.frames + frame * Workspace.frameStride;
  if (Input.words) takeWords(target);
  else if (!quantiseFrame<S>(target)) return false;
  const progress = progressOf(frame);
  progress.passes = 0;
  progress.stop = Stop.Running;
  progress.crcStreak = 0;
  progress.snrExceeded = 0;
  progress.gain = Quantiser.gain;
  progress.stepsPerRatio = Quantiser.stepsPerRatio;
  waiting |= 1 << frame;
  return true;
}

/** Decodes until at least one frame stops, and returns the set that did. */
export function iterate<T, P>(): u32 {
  if (waiting) startWaiting<T, P>();
  const spread = Shape.span > 1;
  let pass = 0;
  let stopped: u32 = 0;
  while (true) {
    const report = beginPass<T>(pass);
    runPass<T, P>(pass, report ? Workspace.outputs : 0);
    if (report) stopped = testFrames<T>(pass);
    if (stopped) break;
    if (spread && pass === 0) permute<T>(Workspace.interleavedRows, Workspace.rows, addressOf(Buffer.Interleave));
    if (spread && pass === 1) permute<T>(Workspace.rows, Workspace.interleavedRows, addressOf(Buffer.Deinterleave));
    pass ^= 1;
  }
  running &= ~stopped;
  collectDecisions<T>(spread && pass === 1);
  return stopped;
}

function startWaiting<T, P>(): void {
  const lanes = lanesOf(waiting);
  if (running === 0) fillAllLanes<T, P>(lanes);
  else for (let rest = lanes; rest; rest &= rest - 1) fillLane<T, P>(ctz(rest));
  if (Shape.span > 1 && Schedule.passLimit > 1) {
    permute<T>(Workspace.interleavedRows + VECTOR, Workspace.rows, addressOf(Buffer.Interleave));
  }
  startFrames<T, P>(lanes);
  Scaling.setLimit<T>(Schedule.extrinsicLimit);
  running |= waiting;
  waiting = 0;
}

function lanesOf(frames: u32): u32 {
  return frames * ((1 << Shape.span) - 1);
}

/** Counts the pass and sets each lane's scale. Returns whether any frame needs the pass's outputs. */
function beginPass<T>(pass: i32): bool {
  const testsDecisions = pass === Schedule.decidingPass && (Schedule.crcWidth > 0 || Schedule.stopWhenStable);
  const tests = testsDecisions || Schedule.snrThreshold > 0;
  let report = false;
  for (let frames = running; frames; frames &= frames - 1) {
    const frame = ctz(frames);
    const progress = progressOf(frame);
    const factor = load<i16>(addressOf(Buffer.Scales) + 2 * progress.passes++);
    for (let lane: i32 = frame; lane < <i32>frame + Shape.span; lane++) Scaling.setFactor<T>(lane, factor);
    // The SNR and stability tests look back one iteration.
    if (tests && iterationOf(progress) + 1 >= Schedule.minIterations) report = true;
    if (progress.passes === Schedule.passLimit) report = true;
  }
  Scaling.commit<T>();
  return report;
}

function iterationOf(progress: Progress): i32 {
  return (progress.passes + 1) >> 1;
}

function testFrames<T>(pass: i32): u32 {
  const deciding = pass === Schedule.decidingPass;
  const passingCrc = deciding && Schedule.crcWidth > 0 ? lanesPassingCrc<T>(lanesOf(running)) : 0;
  const stable = deciding && Schedule.stopWhenStable ? stableLanes<T>() : 0;
  if (Schedule.snrThreshold > 0) sumMoments<T>();

  let stopped: u32 = 0;
  for (let frames = running; frames; frames &= frames - 1) {
    const frame = ctz(frames);
    const progress = progressOf(frame);
    if (Schedule.snrThreshold > 0) {
      progress.snrExceeded &= ~(1 << pass);
      if (exceedsSnr(frame)) progress.snrExceeded |= 1 << pass;
    }
    if (deciding && iterationOf(progress) >= Schedule.minIterations) {
      progress.crcStreak = (passingCrc >> frame) & 1 ? progress.crcStreak + 1 : 0;
      if (progress.crcStreak >= Schedule.crcPasses) progress.stop = Stop.Crc;
      else if (progress.snrExceeded) progress.stop = Stop.Snr;
      else if ((stable >> frame) & 1 && iterationOf(progress) > 1) progress.stop = Stop.Stable;
    }
    if (progress.stop === Stop.Running && progress.passes === Schedule.passLimit) progress.stop = Stop.Limit;
    if (progress.stop !== Stop.Running) stopped |= 1 << frame;
  }
  return stopped;
}
