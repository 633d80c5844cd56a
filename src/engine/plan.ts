import { crcWeights } from '../codes/crc.js';
import { type Job, laneCount } from './job.js';
import { Buffer, ROW } from './module.js';
import {
  crcTable,
  type InputTables,
  inputTables,
  isContentionFree,
  padInterleaver,
  routeTables,
  wordTables,
} from './tables.js';

/** One way to put a job in the lanes, with the tables that the module needs for it. */
export interface Arrangement {
  /** Frames in the lanes at once, and the lanes that each takes. */
  frames: number;
  span: number;
  crcSyndrome: number;
  tables: [buffer: number, contents: ArrayBufferView][];
}

/** Longer frames fill the lanes well alone, and a batch of them would not fit the caches. */
const LONGEST_BATCHED_FRAME = 24_576;

/** A job with its tables. They are built on first use and live in JavaScript, so nothing needs disposing. */
export class Plan {
  readonly job: Job;
  readonly lanes: number;
  readonly windowLength: number;
  readonly warmUp: number;
  readonly input: InputTables;
  readonly contentionFree: boolean;
  readonly #order: Uint32Array;
  readonly #span: number;
  readonly #arrangements = new Map<number, Arrangement>();

  constructor(job: Job) {
    const blockSize = job.interleaver.length;
    const { count, warmUp } = job.windows;
    this.job = job;
    this.lanes = laneCount(job.precision);
    this.windowLength = Math.ceil(blockSize / count);
    this.warmUp = count > 1 ? Math.min(warmUp, this.windowLength - 1) : 0;
    this.input =
      'positions' in job.input
        ? inputTables(job.input.positions, blockSize)
        : wordTables(job.input.wordSlots, job.interleaver);
    this.#order = padInterleaver(job.interleaver, count * this.windowLength - blockSize);
    this.#span = Math.min(count, this.lanes);
    this.contentionFree = isContentionFree(this.#order, this.#order.length / this.#span);
  }

  /** A frame in each lane. */
  get batched(): Arrangement {
    return this.#arrange(1);
  }

  /** One frame's windows in the lanes. */
  get spread(): Arrangement {
    return this.#arrange(this.#span);
  }

  /** How many of `frames` frames to decode `batched`; the rest are faster `spread`. Either gives the same results. */
  batchedShare(frames: number): number {
    const { job, lanes } = this;
    if (this.#span === 1) return frames;
    if (job.interleaver.length > LONGEST_BATCHED_FRAME) return 0;

    // Costs are in units of one frame going through one lane. The factors are measured.
    const spreadCost = (this.contentionFree ? 1.08 : 1 + lanes / (job.algorithm === 'max-star' ? 56 : 32)) / this.#span;
    const stopsEarly = job.crc || job.snrThreshold > 0 || job.stopWhenStable;
    if (stopsEarly && job.minIterations * 2 < job.passLimit) {
      // Refills cost an eighth, and at the end the lanes wait for the slowest frame.
      return (1.12 * frames) / lanes + job.passLimit / 6 < frames * spreadCost ? frames : 0;
    }
    const leftOver = frames % lanes;
    return leftOver * spreadCost < 1 ? frames - leftOver : frames;
  }

  #arrange(span: number): Arrangement {
    let arrangement = this.#arrangements.get(span);
    if (!arrangement) {
      arrangement = this.#build(span);
      this.#arrangements.set(span, arrangement);
    }
    return arrangement;
  }

  #build(span: number): Arrangement {
    const { job, lanes, input } = this;
    const order = this.#order;
    const blockSize = job.interleaver.length;
    const geometry = { padding: order.length - blockSize, rows: order.length / span, span, lanes };
    const tables: Arrangement['tables'] = [
      [Buffer.tailSources, input.tailSources],
      [Buffer.scales, Int16Array.from(job.extrinsicScales, (scale) => Math.round(scale * 64))],
    ];
    if (input.destinations) tables.push([Buffer.destinations, input.destinations]);

    if (span === 1) {
      tables.push([Buffer.interleavedOrder, order.map((step) => step * ROW)]);
    } else if (job.passLimit > 1) {
      const [there, back] = routeTables(order, geometry, this.contentionFree);
      tables.push([Buffer.interleave, there], [Buffer.deinterleave, back]);
    }

    let crcSyndrome = 0;
    if (job.crc) {
      const { weights, syndrome } = crcWeights(job.crc, blockSize);
      const decidesInterleaved = span > 1 && job.decidingPass === 1;
      tables.push([Buffer.crcWeights, crcTable(weights, decidesInterleaved ? order : undefined, geometry)]);
      crcSyndrome = syndrome;
    }
    return { frames: span === 1 ? lanes : 1, span, crcSyndrome, tables };
  }
}
