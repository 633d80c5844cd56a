// From a file's numbers to soft values: hard bits, offset binary, and values that are not numbers.

import { join, type TypedArray } from '../arrays.js';
import { FormatError, type ReadOptions } from './options.js';

/** Soft values as they come from a file: 8- and 16-bit integers as they are, anything else as floats. */
export type FileValues = Int8Array | Int16Array | Float32Array;

/** Without a frame length, this many values must be 0 or 1 for a file to be taken as bits. */
const CONVINCING_VALUES = 4096;

export class Interpreter {
  readonly #options: ReadOptions;
  readonly #emit: (values: FileValues) => void;
  readonly #held: TypedArray[] = [];
  #heldCount = 0;
  #meaning: ReadOptions['values'];
  #midScale = 0;
  #count = 0;

  constructor(options: ReadOptions, emit: (values: FileValues) => void) {
    this.#options = options;
    this.#emit = emit;
    this.#meaning = options.values ?? (options.format === 'bits' ? 'bits' : undefined);
  }

  push(numbers: TypedArray, midScale = 0): void {
    this.#midScale = midScale;
    if (this.#meaning) {
      this.#convert(numbers);
      return;
    }
    this.#held.push(numbers);
    this.#heldCount += numbers.length;
    if (this.#heldCount >= (this.#options.frameLength ?? CONVINCING_VALUES)) this.end();
  }

  end(): void {
    if (this.#meaning || this.#heldCount === 0) return;
    const { onNote, frameLength = CONVINCING_VALUES } = this.#options;
    const numbers = join(this.#held.splice(0));
    const first = numbers.subarray(0, frameLength) as Float32Array;
    // Zeros alone are silence, and must not become a confident frame of zeros.
    const areBits = first.every((value) => value === 0 || value === 1) && (first.includes(1) || this.#midScale > 0);
    this.#meaning = areBits ? 'bits' : 'soft';
    if (areBits) {
      onNote?.({
        kind: 'hard-bits',
        message: 'the values are 0 and 1, and are taken as hard bits; soft values decode with about 2 dB less signal',
      });
    } else if (this.#midScale) {
      onNote?.({
        kind: 'offset',
        message: `the values are unsigned, and are taken as offset binary: ${this.#midScale} is an erasure`,
      });
    } else if (!first.some((value) => value < 0)) {
      onNote?.({
        kind: 'no-negatives',
        message:
          "the first values are never negative; subtract any offset, and say values: 'bits' if they are hard bits",
      });
    }
    this.#convert(numbers);
  }

  #convert(numbers: TypedArray): void {
    const areBits = this.#meaning === 'bits' || this.#meaning === 'inverted-bits';
    const good = areBits ? countBits(numbers) : countNumbers(numbers);
    const part = numbers.subarray(0, good);
    this.#emit(areBits ? this.#fromBits(part) : toSoft(part, this.#meaning === 'raw' ? 0 : this.#midScale));
    this.#count += good;
    if (good === numbers.length) return;
    const problem = areBits
      ? `${numbers[good]}, but those before it were taken as hard bits; say values: 'soft' if they are not`
      : 'NaN; use 0 for an erasure';
    throw new FormatError(`the value at index ${this.#count} is ${problem}`);
  }

  #fromBits(bits: TypedArray): Int8Array {
    const zero = (this.#options.sign === 'positive-is-one') === (this.#meaning === 'inverted-bits') ? 1 : -1;
    return new Int8Array(bits).map((bit) => zero - 2 * zero * bit);
  }
}

function countBits(numbers: TypedArray): number {
  let i = 0;
  while (i < numbers.length && numbers[i] === (numbers[i] & 1)) i++;
  return i;
}

function countNumbers(numbers: TypedArray): number {
  return numbers.includes(Number.NaN) ? numbers.findIndex(Number.isNaN) : numbers.length;
}

function toSoft(numbers: TypedArray, midScale: number): FileValues {
  if (numbers instanceof Int8Array || numbers instanceof Int16Array || numbers instanceof Float32Array) return numbers;
  if (midScale === 0) return new Float32Array(numbers);
  const soft = new (midScale === 128 ? Int8Array : Float32Array)(numbers.length);
  for (let i = 0; i < numbers.length; i++) soft[i] = numbers[i] - midScale;
  return soft;
}
