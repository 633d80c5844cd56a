import { describe } from '../../checks.js';
import type { Segment } from './segmentation.js';

/** The soft values that one HARQ process has received so far. */
export interface HarqBuffer {
  readonly transportBlockSize: number;
  /** Transmissions since it was created or reset. */
  readonly transmissions: number;
  /** Empties it for a new transport block. */
  reset(): void;
}

export class SoftBuffer implements HarqBuffer {
  readonly transportBlockSize: number;
  /** The codewords back to back; positive means 0. As floats they keep their weights and do not saturate. */
  readonly values: Float32Array;
  /** Where each block starts in `values`, and where the last one ends. */
  readonly offsets: number[] = [0];
  /** The decisions of the blocks that have passed their CRC. */
  readonly passed: (Uint8Array | undefined)[];
  transmissions = 0;
  /** Soft values received for the whole transport block. */
  received = 0;

  constructor(transportBlockSize: number, segments: readonly Segment[]) {
    this.transportBlockSize = transportBlockSize;
    for (const [r, { blockSize }] of segments.entries()) this.offsets.push(this.offsets[r] + 3 * blockSize + 12);
    this.values = new Float32Array(this.offsets[segments.length]);
    this.passed = segments.map(() => undefined);
  }

  codeword(block: number): Float32Array {
    return this.values.subarray(this.offsets[block], this.offsets[block + 1]);
  }

  reset(): void {
    this.values.fill(0);
    this.passed.fill(undefined);
    this.transmissions = 0;
    this.received = 0;
  }
}

export function checkHarqBuffer(where: string, harq: unknown, transportBlockSize: number): SoftBuffer {
  if (!(harq instanceof SoftBuffer))
    throw new TypeError(`${where}: harq must come from createHarqBuffer(), got ${describe(harq)}`);
  if (harq.transportBlockSize !== transportBlockSize) {
    throw new RangeError(
      `${where}: the HARQ buffer is for a transport block of ${harq.transportBlockSize} bits, not ${transportBlockSize}`,
    );
  }
  return harq;
}
