// `scale: 'auto'` for frames of uneven quality.
//
// The estimated gain suits a frame's strong values. If its weak ones are noise, as in a fade, that is right. If they are
// signal, and the strong ones only repeat each other, they shrink to nothing and the frame is lost. Magnitudes cannot
// tell which it is, but decoding can: a frame that fails is tried again at each gain that brings another group of
// its values into range.

import { adoptResult, bitsOf, createResults, framesWith, Remark, type Results } from '../results.js';
import type { Attempt, Backend, BackendMaker, SoftArray, SoftValues } from '../settings.js';
import { matchOf, normalise } from './evidence.js';
import { frameOf, inGroups, lazily } from './frames.js';

/** A rung multiplies the gain by 2 to the power of this. Max-log is less fussy than max*, and takes every second one. */
const RUNG_OCTAVES = 0.75;
/** Ratios count as in range from here up so many rungs, which is about where they are cut. */
const LOWEST_IN_RANGE = 0.7;
const RUNGS_IN_RANGE = 4;
const MOST_RUNGS_DOWN = 9;
const MOST_TRIES = 16;
/** More rungs than a float has room for, on either side. */
const REACH = 360;

export function withGainLadder(attempt: Attempt, make: BackendMaker): Backend {
  const first = make(attempt);
  if (attempt.scale !== 'auto' && attempt.precision === 16) return first;
  const again = lazily(() =>
    make({
      ...attempt,
      takesRatios: true,
      scale: 'auto',
      extrinsicScales: attempt.extrinsicScales ?? dampedScales(attempt),
    }),
  );
  return (soft, frames, results) => {
    if (!first(soft, frames, results)) return false;
    for (const group of inGroups(framesWith(results, frames, Remark.GainInDoubt), attempt.positions.length)) {
      climb(attempt, again(), soft, group, results);
    }
    return true;
  };
}

/** Max* that is given too high a gain overstates its extrinsics as max-log does, and a rung is never just right. */
function dampedScales({ algorithm, maxIterations }: Attempt): number[] | undefined {
  return algorithm === 'max-star' ? new Array(2 * maxIterations).fill(7 / 8) : undefined;
}

function climb(attempt: Attempt, backend: Backend, soft: SoftValues, frames: number[], results: Results): void {
  const { length } = attempt.positions;
  let climbers = frames.map((frame) => {
    const values = frameOf(soft, length, frame);
    return { frame, values, gains: otherGains(attempt, values, results.gains[frame]) };
  });
  for (let rung = 0; ; rung++) {
    climbers = climbers.filter(({ gains }) => rung < gains.length);
    if (climbers.length === 0) return;
    const ratios = new Float32Array(climbers.length * length);
    for (const [i, { values, gains }] of climbers.entries()) {
      for (let j = 0, gain = gains[rung]; j < length; j++) ratios[i * length + j] = values[j] * gain;
    }
    const tried = createResults(attempt, climbers.length);
    backend(ratios, climbers.length, tried);

    climbers = climbers.filter(({ frame, gains }, i) => {
      const isDone = attempt.crc
        ? (tried.remarks[i] & Remark.CrcPassed) !== 0
        : (tried.remarks[i] & Remark.Settled) !== 0;
      const agreementOf = (from: Results, index: number): number =>
        matchOf(attempt, bitsOf(attempt, from, index), normalise(frameOf(ratios, length, i), attempt.sign)).agreement;
      if (attempt.crc ? isDone : agreementOf(tried, i) > agreementOf(results, frame)) {
        adoptResult(
          attempt,
          tried,
          i,
          results,
          frame,
          attempt.scale === 'auto' ? 1 : 1 / (gains[rung] * attempt.scale),
        );
      }
      return !isDone;
    });
  }
}

function otherGains({ algorithm }: Attempt, values: SoftArray, gain: number): number[] {
  // A float's bit pattern is close to its logarithm.
  const patterns = new Int32Array(new Float32Array(values).buffer);
  const [lowest] = new Int32Array(Float32Array.of(LOWEST_IN_RANGE / gain).buffer);
  const reached = new Int32Array(2 * REACH);
  for (let i = 0; i < patterns.length; i++) {
    const magnitude = patterns[i] & 0x7fffffff;
    if (magnitude > 0 && magnitude < 0x7f800000)
      reached[REACH + Math.ceil((lowest - magnitude) / (RUNG_OCTAVES * 2 ** 23))]++;
  }
  for (let i = 1; i < reached.length; i++) reached[i] += reached[i - 1];
  const cut = (rung: number): number => reached[REACH + rung - RUNGS_IN_RANGE];
  const inRange = (rung: number): number => reached[REACH + rung] - cut(rung);

  const stride = algorithm === 'max-star' ? 1 : 2;
  const total = reached[reached.length - 1];
  const rungs: number[] = [];
  for (let rung = 1; cut(rung) < total && rung < REACH; rung += rung > 1 ? stride : 1) {
    // Every noisy group has values near 0, of which each rung has a fixed share of those before. They are no group.
    const stragglers = 2 ** (-2 * RUNG_OCTAVES) * inRange(rung - 2);
    if (inRange(rung) > 1.4 * stragglers + 2 * Math.sqrt(stragglers) + 3) rungs.push(rung);
  }
  // Where strong values are too few to carry the block, the estimate has raised the weak ones to make up for it.
  for (let rung = 0; rung > -MOST_RUNGS_DOWN && cut(rung) > total / 6; rung -= stride) rungs.push(rung - stride);
  return rungs.slice(0, MOST_TRIES).map((rung) => gain * 2 ** (RUNG_OCTAVES * rung));
}
