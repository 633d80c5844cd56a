// The sub-block interleaver, the circular buffer and bit selection (TS 36.212, 5.1.4.1), as one table for each shape
// of block.

import { join } from '../../arrays.js';
import { Cache } from '../../cache.js';
import { mirrorFiveBits } from '../../codes/permutation.js';
import { badValue } from '../../errors.js';
import type { SoftArray } from '../../settings.js';

export interface CircularBuffer {
  /** For each entry that is not NULL, in order, its index in the codeword d0[0] d1[0] d2[0] d0[1] ... */
  entries: Uint16Array;
  /** For each redundancy version, the entry at which it starts. */
  starts: number[];
}

/** Each is at most 37 KB. */
const tables = new Cache<string, CircularBuffer>(64);

/** Kw, which counts the NULLs. */
export function fullBufferLength(blockSize: number): number {
  return 3 * 32 * Math.ceil((blockSize + 4) / 32);
}

/** `length` is Ncb. */
export function circularBuffer(where: string, blockSize: number, fillerBits: number, length: number): CircularBuffer {
  const buffer = tables.get(`${blockSize} ${fillerBits} ${length}`, () => build(blockSize, fillerBits, length));
  if (buffer.entries.length + fillerBits < blockSize) {
    throw badValue(where, `a soft buffer of ${length} bits for each code block cannot hold a block of ${blockSize}`);
  }
  return buffer;
}

function build(blockSize: number, fillerBits: number, length: number): CircularBuffer {
  const streamLength = fullBufferLength(blockSize) / 3;
  const rows = streamLength / 32;
  const dummies = streamLength - (blockSize + 4);

  /** The codeword index of w[k], or -1 for a NULL. */
  function symbolAt(k: number): number {
    const stream = k < streamLength ? 0 : 1 + (k % 2);
    const read = k < streamLength ? k : (k - streamLength) >> 1;
    const written = mirrorFiveBits(Math.floor(read / rows)) + 32 * (read % rows);
    const step = (stream === 2 ? (written + 1) % streamLength : written) - dummies;
    return step < (stream === 2 ? 0 : fillerBits) ? -1 : 3 * step + stream;
  }

  const firsts = [0, 1, 2, 3].map((rv) => (rows * (2 * Math.ceil(length / (8 * rows)) * rv + 2)) % length);
  const starts = [0, 0, 0, 0];
  const entries: number[] = [];
  for (let k = 0; k < length; k++) {
    for (let rv = 0; rv < 4; rv++) if (firsts[rv] === k) starts[rv] = entries.length;
    const symbol = symbolAt(k);
    if (symbol >= 0) entries.push(symbol);
  }
  return { entries: Uint16Array.from(entries), starts };
}

export function selectBits(
  { entries, starts }: CircularBuffer,
  rv: number,
  codeword: ArrayLike<number>,
  count: number,
): Uint8Array {
  return new Uint8Array(count).map((_, i) => codeword[entries[(starts[rv] + i) % entries.length]]);
}

/** Adds `values` to `held`, which has a value for each entry. If it `isEmpty`, the first lap is a plain copy. */
export function addSoftValues(
  { entries, starts }: CircularBuffer,
  rv: number,
  values: SoftArray,
  held: Float32Array,
  isEmpty: boolean,
): void {
  for (let entry = starts[rv], at = 0; at < values.length; entry = 0) {
    const count = Math.min(values.length - at, entries.length - entry);
    const copied = isEmpty ? Math.max(0, Math.min(count, entries.length - at)) : 0;
    held.set(values.subarray(at, at + copied), entry);
    for (let i = copied; i < count; i++) held[entry + i] += values[at + i];
    at += count;
  }
}

/**
 * The codeword index of each value that a receiver holds for a block: the entries, then the fillers' systematic and
 * first parity bits. The encoder stays in state 0 over the fillers, so those are known zeros.
 */
export function heldOrder({ entries }: CircularBuffer, fillerBits: number): Uint16Array {
  return join([entries, new Uint16Array(2 * fillerBits).map((_, i) => i + (i >> 1))]);
}
