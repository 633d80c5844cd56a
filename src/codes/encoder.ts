import { badValue } from '../errors.js';
import { type Bits, checkBits } from './bits.js';
import { type Code, checkCode } from './code.js';
import { parseStep, SECOND_Y0, SECOND_Y1, X, Y0, Y1 } from './puncturing.js';

/** A step's five symbols are the bits of a number below this, each at its column of the mother codeword. */
const OUTPUTS = 32;
/** A step is written in whole words, of which the next step overwrites what is spare. */
const STEP_BYTES = 8;

/** What one step of a puncturing pattern sends, for each output of the encoders: a byte for each symbol. */
interface StepTable {
  length: number;
  words: Int32Array;
}

interface Encoding {
  code: Code;
  pattern: StepTable[];
  tail: number[][];
  scratch: Uint8Array;
}

const encodings = /* @__PURE__ */ new WeakMap<Code, Encoding>();

/**
 * Encodes one block. The result holds `code.codedLength` bits, one to an element, in transmit order.
 *
 * @example encode(lte(40), appendCrc(sixteenBits, 'lte-24a'))
 */
export function encode(code: Code, bits: Bits): Uint8Array {
  const encoding = encodingOf(code);
  const checked = encoding.code;
  checkBits('encode', bits);
  if (bits.length !== checked.blockSize) {
    const isShortOfCrc = [8, 12, 16, 24].includes(checked.blockSize - bits.length);
    throw badValue(
      'encode',
      `expected ${checked.blockSize} bits for ${checked.name}, got ${bits.length}${isShortOfCrc ? '; the block size includes the CRC, see appendCrc' : ''}`,
    );
  }
  const states = encodeData(encoding, bits);
  encodeTails(encoding, states);
  return encoding.scratch.slice(0, checked.codedLength);
}

function encodingOf(given: Code): Encoding {
  let encoding = encodings.get(given);
  if (!encoding) {
    const code = checkCode('encode', given);
    const tables = new Map([...new Set(code.puncturing)].map((text) => [text, stepTable(parseStep(text))]));
    const pattern = code.puncturing.map((text) => tables.get(text) as StepTable);
    encoding = {
      code,
      pattern,
      tail: code.tail.map(parseStep),
      scratch: new Uint8Array(code.codedLength + STEP_BYTES),
    };
    encodings.set(given, encoding);
  }
  return encoding;
}

function stepTable(columns: readonly number[]): StepTable {
  const bytes = new Uint8Array(OUTPUTS * STEP_BYTES);
  for (let output = 0; output < OUTPUTS; output++) {
    for (const [i, column] of columns.entries()) bytes[output * STEP_BYTES + i] = (output >> column) & 1;
  }
  return { length: columns.length, words: new Int32Array(bytes.buffer) };
}

/** One encoder's step from state 4 s1 + 2 s2 + s3. Feedback 1 + D² + D³; parities 1 + D + D³ and 1 + D + D² + D³. */
export function encoderStep(state: number, input: number): { next: number; y0: number; y1: number } {
  const [s1, s2, s3] = [state >> 2, (state >> 1) & 1, state & 1];
  const feedback = input ^ s2 ^ s3;
  return { next: (feedback << 2) | (state >> 1), y0: feedback ^ s1 ^ s3, y1: feedback ^ s1 ^ s2 ^ s3 };
}

let transitions: Int32Array | undefined;

/** Both encoders as one machine. An index is `state << 2 | inputs`, and an entry `next << 7 | output`. */
function listTransitions(): Int32Array {
  return new Int32Array(256).map((_, index) => {
    const [first, second] = [encoderStep((index >> 2) & 7, index & 1), encoderStep(index >> 5, (index >> 1) & 1)];
    const parities = (first.y0 << Y0) | (first.y1 << Y1) | (second.y0 << SECOND_Y0) | (second.y1 << SECOND_Y1);
    return ((first.next | (second.next << 3)) << 7) | ((index & 1) << X) | parities;
  });
}

/** Returns the states in which the two encoders end. */
function encodeData({ code, pattern, scratch }: Encoding, bits: Bits): number[] {
  transitions ??= listTransitions();
  const [machine, { interleaver }, target] = [transitions, code, new DataView(scratch.buffer)];
  let entry = 0;
  for (let k = 0, phase = 0, at = 0; k < interleaver.length; k++) {
    entry = machine[(entry >> 5) | bits[k] | (bits[interleaver[k]] << 1)];
    const { length, words } = pattern[phase];
    const row = 2 * (entry & (OUTPUTS - 1));
    target.setInt32(at, words[row], true);
    if (length > 4) target.setInt32(at + 4, words[row + 1], true);
    at += length;
    if (++phase === pattern.length) phase = 0;
  }
  return [(entry >> 7) & 7, entry >> 10];
}

function encodeTails({ code, tail, scratch }: Encoding, states: readonly number[]): void {
  let at = code.codedLength - 2 * (tail[0].length + tail[1].length + tail[2].length);
  for (let state of states) {
    for (const columns of tail) {
      // The input cancels the feedback, which empties the register.
      const input = ((state >> 1) ^ state) & 1;
      const { next, y0, y1 } = encoderStep(state, input);
      for (const column of columns) scratch[at++] = column === X ? input : column === Y0 ? y0 : y1;
      state = next;
    }
  }
}
