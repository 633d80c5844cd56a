// The chip's two kinds of run as jobs for the kernel. Everything that reaches this file has been checked.

import { Cache } from '../cache.js';
import { type Crc, resolveCrc } from '../codes/crc.js';
import { MOTHER_WIDTH, SECOND_Y0, TAIL_STEPS } from '../codes/puncturing.js';
import type { Engine } from '../engine/engine.js';
import { type Job, roundWindowCount } from '../engine/job.js';
import { Plan } from '../engine/plan.js';
import type { StoppedFrame } from '../engine/stopped-frame.js';
import type { DecodeResult } from '../settings.js';
import { prologOf, scalingOf, TAIL_FIELDS } from './config.js';
import { FIRST_SF, FLEN_MAX, LAST_SF } from './constants.js';
import { prologsOf } from './layout.js';
import { extrinsicOf, packExtrinsic, packSlots, slotOf } from './packing.js';
import type { ConfigFields } from './registers.js';

export interface StandaloneRun {
  bits: Uint8Array;
  passes: number;
  stoppedBy: Exclude<DecodeResult['stoppedBy'], 'stable'>;
  crcPassed: boolean;
  snrExceeded: number;
  /** Of the last pass. */
  moments: [number, number];
  /** Of the last pass, in natural order, if the run was asked to pause. */
  extrinsics: Uint8Array | undefined;
}

const LANES = 8;
/** The slots of B and B'. Words without them take the kernel's faster path. */
const SECOND_PARITIES = (63 << 12) | (63 << 24);

/** The chip's values are quarters and positive means 1. The quantiser's are eighths, and the lanes' sixteenths. */
const CHIP_UNITS = { gain: 2, precision: 16, extrinsicLimit: 4 * 63, tiesAreOnes: true, decidingPass: 0 } as const;
const LANES_TO_CHIP = -1 / 4;

/** Unconfirmed: the factor, in 32nds, for what pass `pass` (from 0) hands to the next. */
export function scaleAfterPass(factors: ArrayLike<number>, pass: number): number {
  return factors[Math.min(15, pass + 1)] / 32;
}

/** Unconfirmed: CRCPOLY is the polynomial without its constant term, and the register starts at zero. */
export function crcOfFields(length: number, polynomial: number): Crc | undefined {
  return length > 0 ? resolveCrc('tcp2', { width: length, polynomial: 2 * polynomial + 1 }) : undefined;
}

export class Core {
  readonly #engine: Engine;
  readonly #standalonePlans = new WeakMap<Uint32Array, Cache<string, Plan>>();
  readonly #subframePlans = new Cache<string, Plan>(6);
  readonly #words = new Int32Array(FLEN_MAX + TAIL_STEPS);

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Runs the whole frame, or only its first `pauseAfter` passes. */
  standalone(
    fields: ConfigFields,
    words: ArrayLike<number>,
    table: Uint32Array,
    crc: Crc | undefined,
    pauseAfter?: number,
  ): StandaloneRun {
    const steps = this.#words.subarray(0, fields.FL + TAIL_STEPS);
    steps.set(words.length === fields.FL ? words : (words as number[]).slice(0, fields.FL));
    steps.set(tailSteps(fields), fields.FL);

    const passLimit = pauseAfter ?? 2 * (fields.MAXIT || 32) - 1;
    const factors = scalingOf(fields);
    const settings = {
      algorithm: fields.EMAXSTR ? 'max-star' : 'max-log',
      windows: {
        count: roundWindowCount(Math.ceil(fields.FL / (fields.R + 1)), LANES),
        warmUp: prologOf(fields),
        carryMetrics: fields.EPRORED === 1,
      },
      input: { wordSlots: slotsInUse(steps) },
      sign: fields.INPUTSIGN ? 1 : -1,
      passLimit,
      minIterations: fields.MINITER || 1,
      extrinsicScales: Array.from({ length: passLimit }, (_, pass) =>
        fields.EMAXSTR ? 1 : scaleAfterPass(factors, pass),
      ),
      crc,
      crcPasses: fields.CRCITERPASS || 1,
      snrThreshold: fields.SNR,
    } satisfies Partial<Job>;

    const plans = this.#standalonePlans.get(table) ?? new Cache(4);
    this.#standalonePlans.set(table, plans);
    const create = (): Plan => new Plan({ ...CHIP_UNITS, ...settings, interleaver: table });
    return this.#run(plans.get(JSON.stringify(settings), create), steps, (frame) => ({
      bits: frame.bits(),
      passes: frame.passes,
      stoppedBy: frame.stoppedBy as StandaloneRun['stoppedBy'],
      crcPassed: frame.crcPassed,
      snrExceeded: frame.snrExceeded,
      moments: frame.moments(),
      extrinsics: pauseAfter === undefined ? undefined : extrinsicsOf(frame, 0, fields.FL),
    }));
  }

  /** One MAP. `words` and `apriori` include the prologs; the result does not. */
  subframe(fields: ConfigFields, words: ArrayLike<number>, apriori: ArrayLike<number>): Uint8Array {
    const { before, after } = prologsOf(fields.OPMOD, prologOf(fields));
    const count = before + fields.FL + after;
    const all = this.#words.subarray(0, count + TAIL_STEPS);
    for (let k = 0; k < count; k++) all[k] = words[k];
    all.set(tailSteps(fields), count);
    const streams = slotsInUse(all);
    const sign = fields.INPUTSIGN ? -1 : 1;
    const steps = new Int8Array(all.length * streams);
    for (let k = 0, at = 0; k < count + 3; k++, at += streams) {
      // An extrinsic value leaves out the systematic and the a-priori value alike, so they can travel as one.
      steps[at] = sign * slotOf(all[k], 0) + (k < count ? extrinsicOf(apriori[k]) : 0);
      steps[at + 1] = sign * slotOf(all[k], 1);
      steps[at + 2] = sign * slotOf(all[k], 2);
    }

    const create = (): Plan =>
      new Plan({
        ...CHIP_UNITS,
        interleaver: new Uint32Array(count).map((_, i) => i),
        input: { positions: everyPosition(count, streams) },
        algorithm: fields.EMAXSTR ? 'max-star' : 'max-log',
        // With one pass there are no earlier metrics to start from, so the windows inside take a long warm-up.
        windows: {
          count: count < 2048 ? 1 : roundWindowCount(Math.max(LANES, Math.ceil(count / 1024)), LANES),
          warmUp: 128,
          carryMetrics: false,
        },
        openStart: fields.OPMOD !== FIRST_SF,
        openEnd: fields.OPMOD !== LAST_SF,
        sign: -1,
        passLimit: 1,
        minIterations: 1,
        extrinsicScales: [1],
        extrinsicLimit: 4 * 64,
        crcPasses: 1,
        snrThreshold: 0,
      });
    const plan = this.#subframePlans.get(`${count} ${streams} ${fields.OPMOD} ${fields.EMAXSTR}`, create);
    return this.#run(plan, steps, (frame) => extrinsicsOf(frame, before, fields.FL));
  }

  #run<T>(plan: Plan, steps: Int8Array | Int32Array, read: (frame: StoppedFrame) => T): T {
    return (this.#engine.decode(plan, steps, 1, read) as T[])[0];
  }
}

function slotsInUse(words: Int32Array): 3 | 5 {
  let used = 0;
  // Four at a time, because the loop itself costs more than the loads.
  for (let k = 3; k < words.length; k += 4) used |= words[k] | words[k - 1] | words[k - 2] | words[k - 3];
  for (const word of words.subarray(-3)) used |= word;
  return used & SECOND_PARITIES ? 5 : 3;
}

/** The mother codeword's positions of X A A', or of all five symbols. */
function everyPosition(count: number, streams: number): Uint32Array {
  const columns = streams === 3 ? [0, 1, SECOND_Y0] : [0, 1, 2, 3, 4];
  return new Uint32Array((count + TAIL_STEPS) * streams).map(
    (_, i) => Math.floor(i / streams) * MOTHER_WIDTH + columns[i % streams],
  );
}

/** The tail registers as six more symbol words, the first encoder's first. */
function tailSteps(fields: ConfigFields): number[] {
  return Array.from({ length: TAIL_STEPS }, (_, step) => {
    const [x, a, b] = TAIL_FIELDS.slice(step < 3 ? 0 : 3).map((name) => slotOf(fields[name], step % 3));
    return packSlots(step < 3 ? [x, a, b] : [x, 0, 0, a, b]);
  });
}

function extrinsicsOf(frame: StoppedFrame, start: number, count: number): Uint8Array {
  const values = frame.values('extrinsic', LANES_TO_CHIP);
  const bytes = new Uint8Array(count);
  for (let k = 0; k < count; k++) bytes[k] = packExtrinsic(values[start + k]);
  return bytes;
}
