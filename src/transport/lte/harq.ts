import { describe } from '../../checks.js';
import { badType, badValue } from '../../errors.js';
import type { SoftArray } from '../../settings.js';
import { addSoftValues, type CircularBuffer } from './circular-buffer.js';

/** The soft values that one HARQ process has received so far. */
export interface HarqBuffer {
  readonly transportBlockSize: number;
  /** Transmissions since it was created or reset. */
  readonly transmissions: number;
  /** Empties it for a new transport block. */
  reset(): void;
}

/** What must be the same for two receivers to share a buffer. */
export interface HarqLayout {
  transportBlockSize: number;
  /** One for each code block. */
  buffers: readonly CircularBuffer[];
  fillerBits: number;
  sign: 1 | -1;
}

export class SoftBuffer implements HarqBuffer {
  readonly layout: HarqLayout;
  /** The blocks back to back, each in its `heldOrder`. As floats the values keep their weights and do not saturate. */
  readonly values: Float32Array;
  /** The decisions of the blocks that have passed their CRC. */
  readonly passed: (Uint8Array | undefined)[];
  transmissions = 0;
  #received = 0;
  /** Where each block starts in `values`, and where the last one ends. */
  readonly #offsets = [0];

  constructor(layout: HarqLayout) {
    const { buffers, fillerBits } = layout;
    this.layout = layout;
    for (const [r, { entries }] of buffers.entries()) {
      this.#offsets.push(this.#offsets[r] + entries.length + (r === 0 ? 2 * fillerBits : 0));
    }
    this.values = new Float32Array(this.#offsets[buffers.length]);
    this.passed = buffers.map(() => undefined);
    this.reset();
  }

  get transportBlockSize(): number {
    return this.layout.transportBlockSize;
  }

  /** The code rate so far. Repeats do not lower it. */
  get rate(): number {
    return this.transportBlockSize / Math.min(this.#received, this.values.length);
  }

  blocks(first: number, last: number = first): Float32Array {
    return this.values.subarray(this.#offsets[first], this.#offsets[last + 1]);
  }

  /** Adds one transmission, of which each block has its share. */
  add(soft: SoftArray, shares: readonly number[], rv: number): void {
    for (let r = 0, first = 0; r < shares.length; first += shares[r++]) {
      const share = soft.subarray(first, first + shares[r]);
      addSoftValues(this.layout.buffers[r], rv, share, this.blocks(r), this.transmissions === 0);
    }
    this.transmissions++;
    this.#received += soft.length;
  }

  reset(): void {
    const { buffers, sign } = this.layout;
    this.values.fill(0).fill(sign * Infinity, buffers[0].entries.length, this.#offsets[1]);
    this.passed.fill(undefined);
    this.transmissions = 0;
    this.#received = 0;
  }
}

export function checkHarqBuffer(where: string, harq: unknown, layout: HarqLayout): SoftBuffer {
  if (!(harq instanceof SoftBuffer))
    throw badType(where, `harq must come from createHarqBuffer(), got ${describe(harq)}`);
  const { transportBlockSize, buffers, sign } = harq.layout;
  if (transportBlockSize !== layout.transportBlockSize) {
    throw badValue(
      where,
      `the HARQ buffer is for a transport block of ${transportBlockSize} bits, not ${layout.transportBlockSize}`,
    );
  }
  if (sign !== layout.sign || buffers.some(({ entries }, r) => entries.length !== layout.buffers[r].entries.length)) {
    throw badValue(where, `the HARQ buffer is from a receiver with another sign or softBufferBits`);
  }
  return harq;
}
