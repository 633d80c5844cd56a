// Tables whose frames are columns, and so do not follow one another.

import type { TypedArray } from '../arrays.js';
import { FormatError } from './options.js';

/** The most values that are held at once. */
export const MAX_HELD_VALUES = 2 ** 26;

/** Transposes an array whose `axes` are given slowest first. */
export function reverseAxes<T extends TypedArray>(values: T, axes: readonly number[]): T {
  return values.map((_, target) => {
    let [source, rest] = [0, target];
    for (const length of axes) {
      source = source * length + (rest % length);
      rest = Math.floor(rest / length);
    }
    return values[source];
  }) as T;
}

export function checkHeld(count: number): void {
  if (count <= MAX_HELD_VALUES) return;
  throw new FormatError(
    `frames that are stored across one another must be read at once, up to ${MAX_HELD_VALUES} values; save one frame a row, in C order`,
  );
}

/** A table whose columns are as long as a frame is likely to have a frame in each. */
export function checkOrientation(rows: number, columns: number, frameLength: number | undefined): void {
  if (rows !== frameLength || columns === 1 || columns % frameLength === 0) return;
  throw new FormatError(
    `the table has ${rows} rows of ${columns} values, so each column may be a frame; say order: 'columns' if so, or order: 'rows'`,
  );
}
