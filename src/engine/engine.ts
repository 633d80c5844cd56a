import { kindOf } from '../checks.js';
import { badValue } from '../errors.js';
import type { SoftValues } from '../settings.js';
import { Arithmetic, Buffer, type Exports } from './module.js';
import type { Arrangement, Plan } from './plan.js';
import { FrameReader, type StoppedFrame } from './stopped-frame.js';

/** Owns one instance of the module and its memory. Nothing that it hands out points into that memory. */
export class Engine {
  readonly #wasm: Exports;
  readonly #frame: FrameReader;
  #loaded: Arrangement | undefined;
  #received: (Int8Array | Int16Array | Float32Array | Int32Array)[] = [];

  constructor(wasm: Exports) {
    this.#wasm = wasm;
    this.#frame = new FrameReader(wasm);
  }

  get memoryBytes(): number {
    return this.#wasm.memory.buffer.byteLength;
  }

  /** Decodes `frames` frames and maps each through `read`. Returns undefined if the input holds a NaN. */
  decode<T>(plan: Plan, soft: SoftValues, frames: number, read: (frame: StoppedFrame) => T): T[] | undefined {
    const results = new Array<T>(frames);
    const batched = plan.batchedShare(frames);
    if (batched > 0 && !this.#run(plan, plan.batched, soft, 0, batched, results, read)) return undefined;
    if (batched < frames && !this.#run(plan, plan.spread, soft, batched, frames, results, read)) return undefined;
    return results;
  }

  /** Keeps the lanes full: whenever frames stop, the next ones take their places. */
  #run<T>(
    plan: Plan,
    arrangement: Arrangement,
    soft: SoftValues,
    first: number,
    end: number,
    results: T[],
    read: (frame: StoppedFrame) => T,
  ): boolean {
    const wasm = this.#wasm;
    if (this.#loaded !== arrangement) this.#load(plan, arrangement);
    const kind = kindOf(soft);
    const received = this.#received[plan.input.words ? 3 : kind === 'Int8Array' ? 0 : kind === 'Int16Array' ? 1 : 2];
    const length = received.length;
    const indices: number[] = [];
    let busy = 0;
    let next = first;

    wasm.dropFrames();
    while (next < end || busy) {
      for (let slot = 0; slot < arrangement.frames && next < end; slot++) {
        if (busy & (1 << slot)) continue;
        received.set(soft.length === length ? soft : sliceOf(soft, next * length, length));
        if (!wasm.admitFrame(slot, received.BYTES_PER_ELEMENT)) return false;
        busy |= 1 << slot;
        indices[slot] = next++;
      }
      const stopped = wasm.run();
      busy &= ~stopped;
      for (let slot = 0; stopped >> slot; slot++) {
        if (stopped & (1 << slot)) results[indices[slot]] = read(this.#frame.select(slot));
      }
    }
    return true;
  }

  #load(plan: Plan, arrangement: Arrangement): void {
    const wasm = this.#wasm;
    const { job, input } = plan;
    const { length } = input;
    const wide = job.algorithm === 'max-star' ? Arithmetic.maxStar16 : Arithmetic.maxLog16;
    this.#loaded = undefined;

    wasm.setShape(
      job.precision === 8 ? Arithmetic.maxLog8 : wide,
      job.interleaver.length,
      input.streams,
      job.windows.count,
      plan.windowLength,
      plan.warmUp,
      job.windows.carryMetrics,
      arrangement.frames,
      arrangement.span,
      plan.contentionFree,
      job.openStart ?? false,
      job.openEnd ?? false,
    );
    wasm.setInput(length, !input.destinations, input.words, input.tailSources.length / 2, job.gain, job.sign);
    wasm.setSchedule(
      job.passLimit,
      job.decidingPass,
      job.minIterations,
      job.extrinsicLimit,
      job.tiesAreOnes ? 1 : 0,
      job.crc?.width ?? 0,
      arrangement.crcSyndrome,
      job.crcPasses,
      job.snrThreshold,
      job.stopWhenStable ?? false,
    );
    if (!wasm.layOutWorkspace()) {
      throw badValue('maxstar', `not enough memory to decode blocks of ${job.interleaver.length} bits`);
    }

    // Growing the memory detaches every view of it.
    const memory = wasm.memory.buffer;
    for (const [buffer, table] of arrangement.tables) {
      new Uint8Array(memory).set(
        new Uint8Array(table.buffer, table.byteOffset, table.byteLength),
        wasm.addressOf(buffer),
      );
    }
    const address = wasm.addressOf(Buffer.received);
    this.#received = [Int8Array, Int16Array, Float32Array, Int32Array].map((View) => new View(memory, address, length));
    this.#frame.attach(memory, job.interleaver.length);
    this.#loaded = arrangement;
  }
}

function sliceOf(soft: SoftValues, start: number, length: number): ArrayLike<number> {
  return 'subarray' in soft ? soft.subarray(start, start + length) : soft.slice(start, start + length);
}
