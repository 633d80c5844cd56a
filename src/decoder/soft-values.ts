// Checks on soft input, with messages that guess at the mistake.

import { describe, kindOf } from '../checks.js';
import type { Code } from '../codes/code.js';
import { countSymbols, TAIL_STEPS } from '../codes/puncturing.js';
import { badType, badValue, failure } from '../errors.js';
import type { SoftValues } from '../settings.js';

const ACCEPTED = ['Int8Array', 'Int16Array', 'Int32Array', 'Float32Array', 'Float64Array'];
/** The results of many more would not fit in a default heap. */
const MAX_BATCH_FRAMES = 2 ** 21;

export function checkSoftValues(where: string, soft: unknown): asserts soft is SoftValues {
  const kind = kindOf(soft);
  if (ACCEPTED.includes(kind)) return;
  if (Array.isArray(soft)) {
    const index = soft.findIndex((value) => typeof value !== 'number');
    if (index < 0) return;
    const hint = typeof soft[index] === 'object' && soft[index] ? '; put frames back to back in one flat array' : '';
    throw badType(where, `soft values must be numbers, got ${describe(soft[index])} at index ${index}${hint}`);
  }
  const hint = kind.startsWith('Uint')
    ? ', which is unsigned. For hard bits use Int8Array.from(bits, (bit) => 1 - 2 * bit); for signed bytes in a Buffer, new Int8Array(data.buffer, data.byteOffset, data.length); for offset binary, subtract the offset'
    : '';
  throw badType(where, `soft values must be an ${ACCEPTED.join(', ')} or number array, got ${describe(soft)}${hint}`);
}

export function checkFrameLength(where: string, code: Code, length: number): void {
  if (length === code.codedLength) return;
  const tail = countSymbols(code.tail, TAIL_STEPS);
  let hint = '';
  if (length === code.codedLength - tail) hint = `; are the ${tail} tail values missing?`;
  else if (length > 0 && length % code.codedLength === 0) hint = '; decodeBatch takes several frames';
  throw badValue(where, `expected ${code.codedLength} soft values for ${code.name}, got ${length}${hint}`);
}

export function countFrames(where: string, code: Code, length: number): number {
  const leftOver = length % code.codedLength;
  const frames = Math.floor(length / code.codedLength);
  if (frames > MAX_BATCH_FRAMES) {
    throw badValue(where, `a batch may have up to ${MAX_BATCH_FRAMES} frames, got ${frames}; split it`);
  }
  if (leftOver === 0) return frames;
  const tail = countSymbols(code.tail, TAIL_STEPS);
  const hint = length % (code.codedLength - tail) === 0 ? `; are each frame's ${tail} tail values missing?` : '';
  throw badValue(
    where,
    `expected a multiple of ${code.codedLength} soft values for ${code.name}, got ${length}, which leaves ${leftOver} over${hint}`,
  );
}

/** The error for input that is known to hold a NaN. */
export function nanError(where: string, soft: SoftValues, frameLength: number = soft.length): RangeError {
  const index = soft.findIndex(Number.isNaN);
  const frame =
    soft.length > frameLength ? ` (frame ${Math.floor(index / frameLength)}, value ${index % frameLength})` : '';
  return failure(
    RangeError,
    'ERR_NAN',
    where,
    `the soft value at index ${index}${frame} is NaN; use 0 for an erasure`,
    { index },
  );
}
