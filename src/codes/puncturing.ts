// Every code here is a puncturing of one rate-1/5 mother code. Its codeword has K + 6 steps of five symbols,
// X Y0 Y1 Y0' Y1'. Steps K to K + 2 are the first encoder's tail and the last three the second's, with X' in X's place.

import { describe } from '../checks.js';
import { badType, badValue } from '../errors.js';
import type { Code } from './code.js';

const SYMBOLS = ['X', 'Y0', 'Y1', "Y0'", "Y1'"];
export const X = 0;
export const Y0 = 1;
export const Y1 = 2;
export const SECOND_Y0 = 3;
export const SECOND_Y1 = 4;
export const MOTHER_WIDTH = 5;
export const TAIL_STEPS = 6;
const MAX_TAIL_SYMBOLS = 16;

/** C.S0002, 2.1.3.1.4.2.1. Rate 3/4 is the TCP2's alone. */
export const PUNCTURING = {
  '1/2': ['X Y0', "X Y0'"],
  '1/3': ["X Y0 Y0'"],
  '1/4': ["X Y0 Y1 Y1'", "X Y0 Y0' Y1'"],
  '1/5': ["X Y0 Y1 Y0' Y1'"],
  '3/4': ['X Y0', 'X', 'X', "X Y0'", 'X', 'X'],
} as const;

/** The columns of the mother codeword that a step sends, in order. */
export function parseStep(step: string): number[] {
  return step
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((symbol) => SYMBOLS.indexOf(symbol));
}

export function checkPuncturing(where: string, puncturing: unknown): readonly string[] {
  if (!Array.isArray(puncturing) || puncturing.length === 0) {
    throw badType(where, `puncturing must be a list of steps like ["X Y0", "X Y0'"], got ${describe(puncturing)}`);
  }
  let sent = 0;
  for (const [index, step] of puncturing.entries()) {
    const symbols = typeof step === 'string' ? parseStep(step) : [-1];
    if (symbols.includes(-1) || new Set(symbols).size < symbols.length) {
      throw badValue(
        where,
        `puncturing[${index}] must list each of ${SYMBOLS.join(' ')} at most once, got ${describe(step)}`,
      );
    }
    sent += symbols.length;
  }
  if (sent < puncturing.length) throw badValue(where, `puncturing sends fewer symbols than there are bits`);
  return puncturing;
}

export function checkTail(where: string, tail: unknown): string | readonly string[] {
  const steps: unknown[] = Array.isArray(tail) && tail.length === 3 ? tail : [tail];
  for (const step of steps) {
    const symbols = typeof step === 'string' ? parseStep(step) : [-1];
    if (symbols.length <= MAX_TAIL_SYMBOLS && symbols.every((symbol) => symbol >= X && symbol <= Y1)) continue;
    throw badValue(
      where,
      `tail must be up to ${MAX_TAIL_SYMBOLS} of X, Y0 and Y1, like 'X X Y0', or three such steps; got ${describe(step)}`,
    );
  }
  return tail as string | string[];
}

/** The symbols that a repeating pattern sends in `steps` steps. */
export function countSymbols(pattern: readonly string[], steps: number): number {
  return pattern.reduce((sum, step, i) => sum + parseStep(step).length * Math.ceil((steps - i) / pattern.length), 0);
}

/** For each symbol in transmit order, its index in the mother codeword. */
export function motherPositions(code: Code): Uint32Array {
  const positions = new Uint32Array(code.codedLength);
  const pattern = code.puncturing.map(parseStep);
  let next = 0;
  for (let step = 0; step < code.blockSize; step++) {
    for (const symbol of pattern[step % pattern.length]) positions[next++] = step * MOTHER_WIDTH + symbol;
  }
  for (let step = 0; step < TAIL_STEPS; step++) {
    for (const symbol of parseStep(code.tail[step % 3])) {
      const column = step < 3 || symbol === X ? symbol : symbol + SECOND_Y0 - Y0;
      positions[next++] = (code.blockSize + step) * MOTHER_WIDTH + column;
    }
  }
  return positions;
}

/** How many streams of equal length a codeword splits into, or undefined if its steps differ in length. */
export function streamCount(code: Code): number | undefined {
  const [first, ...others] = code.puncturing.map((step) => parseStep(step).length);
  return others.every((count) => count === first) && code.codedLength % first === 0 ? first : undefined;
}

/** A codeword is dealt out into `streams` streams, which then follow one another. Where was value `index` before? */
export function streamPlace(index: number, codedLength: number, streams: number): number {
  const length = codedLength / streams;
  return (index % length) * streams + Math.floor(index / length);
}
