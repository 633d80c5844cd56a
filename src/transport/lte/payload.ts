// From code blocks back to the transport block, in bytes. Bit by bit it would cost a tenth of a fast decode.

import { CRC_CATALOGUE } from '../../codes/crc.js';
import type { Shape } from './shape.js';

/** Up to so many bytes, a loop is quicker than making a view. */
const SHORT_COPY = 48;

/** Copies a code block's share of the transport block, as far as `data` has room, from byte `start` of `source`. */
export function placeBlock(
  { blocks }: Shape,
  index: number,
  source: Uint8Array,
  start: number,
  data: Uint8Array,
): void {
  const { fillerBits, dataBits } = blocks[index];
  let first = 0;
  for (let r = 0; r < index; r++) first += blocks[r].dataBits;
  const from = 8 * start + fillerBits;
  const count = Math.min(dataBits, 8 * data.length - first);
  if (fillerBits % 8 === 0 && first % 8 === 0) {
    const [begin, length, to] = [from >> 3, count >> 3, first >> 3];
    if (length > SHORT_COPY) data.set(source.subarray(begin, begin + length), to);
    else for (let i = 0; i < length; i++) data[to + i] = source[begin + i];
    return;
  }
  for (let i = 0; i < count; i++) {
    data[(first + i) >> 3] |= ((source[(from + i) >> 3] >> (7 - ((from + i) & 7))) & 1) << (7 - ((first + i) & 7));
  }
}

/** The first `size` bits of `data`, which it may change. */
export function payloadOf(data: Uint8Array, size: number): Uint8Array {
  const payload = data.length === (size + 7) >> 3 ? data : data.slice(0, (size + 7) >> 3);
  if (size % 8) payload[size >> 3] &= 0xff00 >> (size % 8);
  return payload;
}

let table: Int32Array | undefined;

/** The register is kept at the top of 32 bits. */
function shiftOut(register: number): number {
  return (register << 1) ^ ((register >> 31) & (CRC_CATALOGUE['lte-24a'].polynomial << 8));
}

/** `data` is the payload and its CRC. The zeros that pad it leave a remainder of 0 as it is. */
export function passesCrc24A(data: Uint8Array): boolean {
  table ??= new Int32Array(1024).map((_, i) => new Uint8Array(8 + 8 * (i >> 8)).reduce(shiftOut, i << 24));
  const [bytes, view] = [table, new DataView(data.buffer, data.byteOffset)];
  let [register, i] = [0, 0];
  for (; i + 4 <= data.length; i += 4) {
    const word = register ^ view.getInt32(i);
    register =
      bytes[768 + (word >>> 24)] ^
      bytes[512 + ((word >> 16) & 255)] ^
      bytes[256 + ((word >> 8) & 255)] ^
      bytes[word & 255];
  }
  for (; i < data.length; i++) register = (register << 8) ^ bytes[(register >>> 24) ^ data[i]];
  return register === 0;
}
