// LTE's sub-block interleaver and circular buffer (TS 36.212, 5.1.4.1).

import { mirrorFiveBits } from './permutation.js';

/** Marks a value of a frame that stands for no bit of the codeword. */
export const NULL = -1;

/** Kw, which counts the NULLs. */
export function fullBufferLength(blockSize: number): number {
  return 3 * 32 * Math.ceil((blockSize + 4) / 32);
}

/** For each entry of the buffer, its index in the codeword d0[0] d1[0] d2[0] d0[1] ..., or `NULL`. */
export function circularBufferOrder(blockSize: number): Int32Array {
  const streamLength = fullBufferLength(blockSize) / 3;
  const rows = streamLength / 32;
  const dummies = streamLength - (blockSize + 4);
  const order = new Int32Array(3 * streamLength);
  const indexOf = (written: number, stream: number): number =>
    written < dummies ? NULL : 3 * (written - dummies) + stream;
  for (let column = 0, read = 0; column < 32; column++) {
    for (let written = mirrorFiveBits(column); written < streamLength; written += 32, read++) {
      order[read] = indexOf(written, 0);
      order[32 * rows + 2 * read] = indexOf(written, 1);
      order[32 * rows + 2 * read + 1] = indexOf((written + 1) % streamLength, 2);
    }
  }
  return order;
}

/** k0, the entry at which a redundancy version starts in a buffer that is cut to `length` (Ncb). */
export function versionStart(blockSize: number, length: number, rv: number): number {
  const rows = fullBufferLength(blockSize) / 96;
  return (rows * (2 * Math.ceil(length / (8 * rows)) * rv + 2)) % length;
}
