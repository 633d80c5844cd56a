import { type Bits, checkBits } from './bits.js';
import { type Code, checkCode } from './code.js';
import { MOTHER_WIDTH, motherPositions, SECOND_Y0, TAIL_STEPS, X, Y0 } from './puncturing.js';

interface Encoding {
  code: Code;
  positions: Uint32Array;
  mother: Uint8Array;
}

const encodings = /* @__PURE__ */ new WeakMap<Code, Encoding>();

/**
 * Encodes one block. The result holds `code.codedLength` bits, one to an element, in transmit order.
 *
 * @example encode(lte(40), appendCrc(sixteenBits, 'lte-24a'))
 */
export function encode(code: Code, bits: Bits): Uint8Array {
  const { code: checked, positions, mother } = encodingOf(code);
  checkBits('encode', bits);
  if (bits.length !== checked.blockSize) {
    const isShortOfCrc = [8, 12, 16, 24].includes(checked.blockSize - bits.length);
    throw new RangeError(
      `encode: expected ${checked.blockSize} bits for ${checked.name}, got ${bits.length}${isShortOfCrc ? '; the block size includes the CRC, see appendCrc' : ''}`,
    );
  }
  encodeMother(bits, checked.interleaver, mother);
  const coded = new Uint8Array(positions.length);
  for (let i = 0; i < positions.length; i++) coded[i] = mother[positions[i]];
  return coded;
}

function encodingOf(code: Code): Encoding {
  let encoding = encodings.get(code);
  if (!encoding) {
    const checked = checkCode('encode', code);
    const mother = new Uint8Array((checked.blockSize + TAIL_STEPS) * MOTHER_WIDTH);
    encoding = { code: checked, positions: motherPositions(checked), mother };
    encodings.set(code, encoding);
  }
  return encoding;
}

function encodeMother(bits: Bits, interleaver: Uint32Array, mother: Uint8Array): void {
  const size = interleaver.length;
  for (let k = 0; k < size; k++) mother[k * MOTHER_WIDTH + X] = bits[k];
  for (const second of [false, true]) {
    const parity = second ? SECOND_Y0 : Y0;
    let [s1, s2, s3] = [0, 0, 0];
    for (let k = 0; k < size + 3; k++) {
      const step = (k >= size && second ? k + 3 : k) * MOTHER_WIDTH;
      // In the tail the input cancels the feedback, which empties the register.
      if (k >= size) mother[step + X] = s2 ^ s3;
      const input = mother[second && k < size ? interleaver[k] * MOTHER_WIDTH + X : step + X];
      const feedback = input ^ s2 ^ s3;
      mother[step + parity] = feedback ^ s1 ^ s3;
      mother[step + parity + 1] = feedback ^ s1 ^ s2 ^ s3;
      s3 = s2;
      s2 = s1;
      s1 = feedback;
    }
  }
}
