// The transport block's CRC, a byte at a time. Bit by bit it would cost a tenth of a fast decode.

import { CRC_CATALOGUE } from '../../codes/crc.js';

let table: Int32Array | undefined;

/** The register is kept at the top of 32 bits. */
function shiftIn(register: number, bit: number): number {
  return (register << 1) ^ (((register >> 31) ^ -bit) & (CRC_CATALOGUE['lte-24a'].polynomial << 8));
}

/** `bits` are the payload and its CRC, and `payload` is the start of them as bytes. */
export function passesCrc24A(payload: Uint8Array, bits: Uint8Array): boolean {
  table ??= new Int32Array(256).map((_, byte) => new Uint8Array(8).reduce(shiftIn, byte << 24));
  const wholeBytes = (bits.length - 24) >> 3;
  let register = 0;
  for (let i = 0; i < wholeBytes; i++) register = (register << 8) ^ table[(register >>> 24) ^ payload[i]];
  return bits.subarray(8 * wholeBytes).reduce(shiftIn, register) === 0;
}
