import { type Backend, type DecodeResult, rateClass, type Settings } from '../settings.js';
import type { Engine } from './engine.js';
import { type Job, laneCount, roundWindowCount, type Windows } from './job.js';
import { Plan } from './plan.js';
import type { StoppedFrame } from './stopped-frame.js';

/** The quantiser's steps for a log-likelihood ratio of 1; 16-bit lanes double them. */
const STEPS_PER_RATIO = 8;
const SHORTEST_WINDOW = 64;
const LONGEST_WINDOW = 1024;
/** The largest that still fits, when scaled, in 16 bits. */
const WIDE_EXTRINSIC_LIMIT = 511;
/** Less leaves an error floor, and more makes the metrics saturate, which leaves another. */
const NARROW_EXTRINSIC_LIMIT = 42;

export function wasmBackend(engine: Engine, settings: Settings): Backend {
  let plan: Plan | undefined;
  const { crc, softOutput, scale, sign, precision } = settings;

  function read(frame: StoppedFrame): DecodeResult {
    const result: DecodeResult = { bits: frame.bits(), iterations: frame.passes >> 1, stoppedBy: frame.stoppedBy };
    if (crc) result.crcPassed = frame.crcPassed;
    if (softOutput) {
      const steps = scale === 'auto' ? frame.stepsPerRatio : frame.gain * scale;
      result.soft = frame.values('a-posteriori', sign / (precision === 16 ? 2 * steps : steps));
    }
    return result;
  }
  return (soft, frames) => {
    plan ??= new Plan(jobFor(settings));
    return engine.decode(plan, soft, frames, read);
  };
}

function jobFor(settings: Settings): Job {
  const { code, precision, scale } = settings;
  return {
    interleaver: code.interleaver,
    input: { positions: settings.positions },
    algorithm: settings.algorithm,
    precision,
    windows: windowsFor(code.blockSize, settings.rate, laneCount(precision)),
    // Max-log does not depend on the gain, and 8 bits have no room for a poor one.
    gain: scale === 'auto' || precision === 8 ? 0 : STEPS_PER_RATIO / scale,
    sign: settings.sign,
    passLimit: 2 * settings.maxIterations,
    decidingPass: 1,
    minIterations: settings.minIterations,
    extrinsicScales: settings.extrinsicScales,
    extrinsicLimit: precision === 8 ? NARROW_EXTRINSIC_LIMIT : WIDE_EXTRINSIC_LIMIT,
    crc: settings.crc,
    crcPasses: settings.crcPasses,
    snrThreshold: settings.snrThreshold,
    stopWhenStable: settings.stopWhenStable,
  };
}

/** A power of two divides every LTE size that is long enough for it, which keeps that interleaver contention-free. */
function windowsFor(blockSize: number, rate: number, lanes: number): Windows {
  let count = 1;
  while (count < lanes && blockSize / (2 * count) >= SHORTEST_WINDOW) count *= 2;
  count = roundWindowCount(Math.max(count, Math.ceil(blockSize / LONGEST_WINDOW)), lanes);
  // Warm-ups can be short because they carry on from the previous iteration.
  const warmUp = [blockSize / count < 256 ? 20 : 12, 28, 64][rateClass(rate)];
  return { count, warmUp, carryMetrics: true };
}
