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
import { FIRST_SF, LAST_SF } from './constants.js';
import { prologsOf } from './layout.js';
import { extrinsicOf, packExtrinsic, slotOf } from './packing.js';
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
  #steps = new Int8Array(0);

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
    const streams = streamsFor(fields, words, fields.FL);
    const steps = this.#scratch(fields.FL, streams);
    unpackStandalone(steps, words, table, streams);
    unpackTails(steps, fields, streams, 1);

    const passLimit = pauseAfter ?? 2 * (fields.MAXIT || 32) - 1;
    const factors = scalingOf(fields);
    const settings = {
      algorithm: fields.EMAXSTR ? 'max-star' : 'max-log',
      windows: {
        count: roundWindowCount(Math.ceil(fields.FL / (fields.R + 1)), LANES),
        warmUp: prologOf(fields),
        carryMetrics: fields.EPRORED === 1,
      },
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
    const create = (): Plan =>
      new Plan({ ...CHIP_UNITS, ...settings, interleaver: table, positions: everyPosition(fields.FL, streams) });
    return this.#run(plans.get(JSON.stringify([settings, streams]), create), steps, (frame) => ({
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
    const streams = streamsFor(fields, words, count);
    const sign = fields.INPUTSIGN ? -1 : 1;
    const steps = this.#scratch(count, streams);
    for (let k = 0, at = 0; k < count; k++, at += streams) {
      // An extrinsic value leaves out the systematic and the a-priori value alike, so they can travel as one.
      steps[at] = sign * slotOf(words[k], 0) + extrinsicOf(apriori[k]);
      steps[at + 1] = sign * slotOf(words[k], 1);
      steps[at + 2] = sign * slotOf(words[k], 2);
    }
    unpackTails(steps, fields, streams, sign);

    const create = (): Plan =>
      new Plan({
        ...CHIP_UNITS,
        interleaver: new Uint32Array(count).map((_, i) => i),
        positions: everyPosition(count, streams),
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

  #run<T>(plan: Plan, steps: Int8Array, read: (frame: StoppedFrame) => T): T {
    return (this.#engine.decode(plan, steps, 1, read) as T[])[0];
  }

  #scratch(count: number, streams: number): Int8Array {
    const length = (count + TAIL_STEPS) * streams;
    if (this.#steps.length < length) this.#steps = new Int8Array(length);
    return this.#steps.subarray(0, length).fill(0);
  }
}

function streamsFor(fields: ConfigFields, words: ArrayLike<number>, count: number): 3 | 5 {
  let used = 0;
  for (let k = 0; k < count; k++) used |= words[k];
  return used & SECOND_PARITIES || fields.TAIL3 || fields.TAIL6 ? 5 : 3;
}

/** The mother codeword's positions of X A A', or of all five symbols. */
function everyPosition(count: number, streams: number): Uint32Array {
  const columns = streams === 3 ? [0, 1, SECOND_Y0] : [0, 1, 2, 3, 4];
  return new Uint32Array((count + TAIL_STEPS) * streams).map(
    (_, i) => Math.floor(i / streams) * MOTHER_WIDTH + columns[i % streams],
  );
}

function unpackStandalone(steps: Int8Array, words: ArrayLike<number>, table: Uint32Array, streams: number): void {
  for (let k = 0, at = 0; k < table.length; k++, at += streams) {
    const first = words[k];
    const second = words[table[k]];
    steps[at] = slotOf(first, 0);
    steps[at + 1] = slotOf(first, 1);
    if (streams === 3) {
      steps[at + 2] = slotOf(second, 3);
    } else {
      steps[at + 2] = slotOf(first, 2);
      steps[at + 3] = slotOf(second, 3);
      steps[at + 4] = slotOf(second, 4);
    }
  }
}

function unpackTails(steps: Int8Array, fields: ConfigFields, streams: number, sign: number): void {
  const parities = streams >> 1;
  for (let step = 0; step < TAIL_STEPS; step++) {
    const encoder = step < 3 ? 0 : 1;
    const at = steps.length - (TAIL_STEPS - step) * streams;
    for (let symbol = 0; symbol <= parities; symbol++) {
      steps[at + (symbol && symbol + encoder * parities)] =
        sign * slotOf(fields[TAIL_FIELDS[3 * encoder + symbol]], step % 3);
    }
  }
}

function extrinsicsOf(frame: StoppedFrame, start: number, count: number): Uint8Array {
  const values = frame.values('extrinsic', LANES_TO_CHIP);
  const bytes = new Uint8Array(count);
  for (let k = 0; k < count; k++) bytes[k] = packExtrinsic(values[start + k]);
  return bytes;
}
