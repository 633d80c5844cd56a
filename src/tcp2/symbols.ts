// Received symbols to the chip's words, whose five 6-bit slots are X A B A' B', and back.

import { checkInteger } from '../checks.js';
import { defineCode } from '../codes/code.js';
import { checkPermutation, MAX_BLOCK_SIZE, MIN_BLOCK_SIZE } from '../codes/permutation.js';
import { countSymbols, MOTHER_WIDTH, motherPositions, PUNCTURING } from '../codes/puncturing.js';
import { checkList, checkWords, slotOf } from './packing.js';
import { checkRate, type Rate, type RateName } from './params.js';

/** The bits of a word that hold X, A and B; A' and B' are above them. */
const FIRST_ENCODER = 0x3ffff;
const SECOND_ENCODER = 0xfff << 18;

export function dataLength(frameLen: number, rate: RateName): number {
  return countSymbols(PUNCTURING[rate], frameLen);
}

function positionsOf(frameLen: number, rate: RateName): Uint32Array {
  return motherPositions(defineCode('', new Uint32Array(frameLen), PUNCTURING[rate], ''));
}

function checkFrameLen(where: string, frameLen: number): number {
  return checkInteger(where, 'frameLen', frameLen, MIN_BLOCK_SIZE, MAX_BLOCK_SIZE);
}

/** The first `frameLen` entries of `table`, which must be a permutation. Padding after them is ignored. */
export function checkTable(where: string, table: unknown, frameLen: number): Uint32Array {
  checkList(where, 'interleaver', table, frameLen, 0, 2 ** 32);
  return checkPermutation(where, table.length === frameLen ? table : (table as number[]).slice(0, frameLen));
}

/** Words in the order of the steps: word k has both encoders' symbols of step k. */
export function depuncture(frameLen: number, rate: RateName, input: ArrayLike<number>, scale: number): Uint32Array {
  const positions = positionsOf(frameLen, rate);
  const words = new Uint32Array(frameLen);
  for (let i = 0; i < positions.length; i++) {
    const value = Math.max(-32, Math.min(31, input[i] * scale));
    words[Math.floor(positions[i] / MOTHER_WIDTH)] |= (value & 63) << (6 * (positions[i] % MOTHER_WIDTH));
  }
  return words;
}

/**
 * Signed bytes in transmit order, times `scale` and saturated, as one word for each step. Like TI's function it leaves
 * A' and B' in the second encoder's order, which is not what the chip takes; `packSysPar` does both steps.
 */
export function depunctInputs(frameLen: number, input: ArrayLike<number>, rate: Rate, scale = 1): Uint32Array {
  const where = 'depunctInputs';
  const name = checkRate(where, rate);
  checkList(where, 'input', input, dataLength(checkFrameLen(where, frameLen), name), -128, 127);
  return depuncture(frameLen, name, input, checkInteger(where, 'scale', scale, -128, 127));
}

function stepWords(where: string, rate: Rate, frameLen: number, input: ArrayLike<number>): Uint32Array {
  const name = checkRate(where, rate);
  checkList(where, 'input', input, dataLength(checkFrameLen(where, frameLen), name), -32, 31);
  return depuncture(frameLen, name, input, 1);
}

/** Signed 6-bit symbols in transmit order as the words of standalone mode. Any tail after them is ignored. */
export function packSysPar(
  rate: Rate,
  frameLen: number,
  input: ArrayLike<number>,
  table: ArrayLike<number>,
): Uint32Array {
  return standaloneWords(stepWords('packSysPar', rate, frameLen, input), checkTable('packSysPar', table, frameLen));
}

/** Moves A' and B' of step j to word `table[j]`, and pads to whole 64-bit units. */
export function standaloneWords(steps: Uint32Array, table: Uint32Array): Uint32Array {
  const words = new Uint32Array(steps.length + (steps.length % 2));
  for (let j = 0; j < table.length; j++)
    words[table[j]] = (steps[table[j]] & FIRST_ENCODER) | (steps[j] & SECOND_ENCODER);
  return words;
}

/** The inverse of `packSysPar`. */
export function unpackSysPar(
  rate: Rate,
  frameLen: number,
  words: ArrayLike<number>,
  table: ArrayLike<number>,
): Int8Array {
  const where = 'unpackSysPar';
  checkWords(where, 'words', words, checkFrameLen(where, frameLen));
  const order = checkTable(where, table, frameLen);
  return Int8Array.from(positionsOf(frameLen, checkRate(where, rate)), (position) => {
    const [step, slot] = [Math.floor(position / MOTHER_WIDTH), position % MOTHER_WIDTH];
    return slotOf(words[slot < 3 ? step : order[step]], slot);
  });
}

/** Signed 6-bit symbols in transmit order as the words of shared processing: one stream for each MAP, in its order. */
export function demuxInput(
  rate: Rate,
  frameLen: number,
  input: ArrayLike<number>,
  table: ArrayLike<number>,
): [Uint32Array, Uint32Array] {
  return sharedStreams(stepWords('demuxInput', rate, frameLen, input), checkTable('demuxInput', table, frameLen));
}

export function sharedStreams(steps: Uint32Array, table: Uint32Array): [Uint32Array, Uint32Array] {
  return [
    steps.map((word) => word & FIRST_ENCODER),
    steps.map((word, j) => (steps[table[j]] & 63) | ((word & SECOND_ENCODER) >> 12)),
  ];
}
