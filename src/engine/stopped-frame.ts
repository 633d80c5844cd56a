import { type DecodeResult, STOP_REASONS } from '../settings.js';
import { type Exports, Progress } from './module.js';

/** A frame that has just stopped. Valid only during the callback that receives it. */
export interface StoppedFrame {
  readonly passes: number;
  readonly stoppedBy: DecodeResult['stoppedBy'];
  readonly crcPassed: boolean;
  /** Bit p is set if pass p last met the SNR threshold. */
  readonly snrExceeded: number;
  /** Steps of the quantiser for each unit of input, and for a log-likelihood ratio of 1. */
  readonly gain: number;
  readonly stepsPerRatio: number;
  bits(): Uint8Array;
  /** The last pass's sums of |e| and e², in quarters. */
  moments(): [number, number];
  /** The last pass's values in natural order, in the lanes' units times `factor`. */
  values(kind: 'a-posteriori' | 'extrinsic', factor: number): Float32Array;
}

export class FrameReader implements StoppedFrame {
  readonly #wasm: Exports;
  readonly #firstRecord: number;
  #bytes: Uint8Array = new Uint8Array(0);
  #view: DataView = new DataView(this.#bytes.buffer);
  #blockSize = 0;
  #slot = 0;

  constructor(wasm: Exports) {
    this.#wasm = wasm;
    this.#firstRecord = wasm.progressOf(0);
  }

  attach(memory: ArrayBuffer, blockSize: number): void {
    this.#bytes = new Uint8Array(memory);
    this.#view = new DataView(memory);
    this.#blockSize = blockSize;
  }

  select(slot: number): this {
    this.#slot = slot;
    return this;
  }

  #at(field: number): number {
    return this.#firstRecord + this.#slot * Progress.size + field;
  }

  get passes(): number {
    return this.#view.getInt32(this.#at(Progress.passes), true);
  }

  get stoppedBy(): DecodeResult['stoppedBy'] {
    return STOP_REASONS[this.#view.getInt32(this.#at(Progress.stop), true) - 1];
  }

  get crcPassed(): boolean {
    return this.#view.getInt32(this.#at(Progress.crcStreak), true) > 0;
  }

  get snrExceeded(): number {
    return this.#view.getInt32(this.#at(Progress.snrExceeded), true);
  }

  get gain(): number {
    return this.#view.getFloat32(this.#at(Progress.gain), true);
  }

  get stepsPerRatio(): number {
    return this.#view.getFloat32(this.#at(Progress.stepsPerRatio), true);
  }

  moments(): [number, number] {
    return [this.#wasm.readMoment(this.#slot, 0), this.#wasm.readMoment(this.#slot, 1)];
  }

  bits(): Uint8Array {
    const address = this.#wasm.readBits(this.#slot);
    return this.#bytes.slice(address, address + this.#blockSize);
  }

  values(kind: 'a-posteriori' | 'extrinsic', factor: number): Float32Array {
    const address = this.#wasm.readSoft(this.#slot, kind === 'extrinsic' ? 1 : 0, factor);
    return new Float32Array(this.#bytes.buffer, address, this.#blockSize).slice();
  }
}
