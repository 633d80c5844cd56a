import { checkInteger, describe, isList } from '../checks.js';
import { badType, badValue } from '../errors.js';

/** Bits, one to an element. */
export type Bits = Uint8Array | ArrayLike<number>;

export function checkBits(where: string, bits: Bits): void {
  if (!isList(bits)) throw badType(where, `expected an array of 0 and 1, got ${describe(bits)}`);
  for (let i = 0; i < bits.length; i++) {
    const bit = bits[i];
    // One comparison that does not depend on the bit, because random bits defeat branch prediction.
    if (bit === (bit & 1)) continue;
    const hint = bit > 1 && bit < 256 ? '; unpackBits turns bytes into bits' : '';
    throw badValue(where, `bits must be 0 or 1, got ${describe(bit)} at index ${i}${hint}`);
  }
}

/**
 * Packs bits into bytes, first bit most significant. The last byte is padded with zeros.
 *
 * @example packBits([1, 0, 1]) // Uint8Array [0xa0]
 */
export function packBits(bits: Bits): Uint8Array {
  checkBits('packBits', bits);
  return bytesOfBits(Uint8Array.from(bits));
}

/** `packBits` without the check. */
export function bytesOfBits(bits: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(bits.length / 8));
  const view = new DataView(bits.buffer, bits.byteOffset, bits.length);
  const wholeBytes = bits.length >> 3;
  for (let i = 0; i < wholeBytes; i++) {
    // Byte j of the word holds bits j and j + 4, and the product gathers all eight at the top.
    bytes[i] = Math.imul((view.getInt32(8 * i, true) << 4) | view.getInt32(8 * i + 4, true), 0x08040201) >>> 24;
  }
  for (let i = 8 * wholeBytes; i < bits.length; i++) bytes[wholeBytes] |= bits[i] << (7 - (i & 7));
  return bytes;
}

/**
 * The first `bitCount` bits of `bytes`, most significant first. By default all of them.
 *
 * @example unpackBits([0xa0], 3) // Uint8Array [1, 0, 1]
 */
export function unpackBits(bytes: Uint8Array | ArrayLike<number>, bitCount?: number): Uint8Array {
  checkBytes('unpackBits', bytes);
  const bits = new Uint8Array(
    checkInteger('unpackBits', 'bitCount', bitCount ?? bytes.length * 8, 0, bytes.length * 8),
  );
  for (let i = 0; i < bits.length; i++) bits[i] = (bytes[i >> 3] >> (7 - (i & 7))) & 1;
  return bits;
}

export function checkBytes(where: string, bytes: ArrayLike<number>): void {
  if (!isList(bytes)) throw badType(where, `expected an array of bytes, got ${describe(bytes)}`);
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i] === (bytes[i] & 255)) continue;
    throw badValue(where, `bytes must be from 0 to 255, got ${describe(bytes[i])} at index ${i}`);
  }
}
