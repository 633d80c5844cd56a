// MATLAB and Octave print a wide matrix in blocks of a few columns, each with all of the rows.

import type { Cells } from '../choose/table.js';
import { checkHeld, faultInLine } from '../error.js';

const COLUMN_HEADING = /^\s*Columns? (\d+)(?: (?:through|and) \d+)?:?\s*$/;
/** As numbers in a list, they take much more memory than in a typed array. */
const MOST_VALUES = 2 ** 24;

/** The number of the block's first column, if the line heads a block. */
export function blockStartOf(text: string): number | undefined {
  const heading = COLUMN_HEADING.exec(text);
  return heading ? Number(heading[1]) : undefined;
}

export class Blocks {
  readonly #next: (cells: Cells) => void;
  #rows: Cells[] = [];
  /** The next row of this block, and the rows of the first. */
  #row = 0;
  #height = 0;
  #count = 0;
  #isOpen = false;

  constructor(next: (cells: Cells) => void) {
    this.#next = next;
  }

  start(firstColumn: number, line: number): void {
    if (firstColumn === 1) this.end(line);
    else this.#endBlock(line);
    this.#isOpen = true;
  }

  add(cells: Cells): void {
    if (!this.#isOpen) {
      this.#next(cells);
      return;
    }
    if (cells.values.length === 0) return;
    const fault = cells.faultAt?.(cells.values.findIndex(Number.isNaN));
    if (fault) throw fault;
    this.#count += cells.values.length;
    checkHeld(this.#count, 'a matrix that is printed in blocks', MOST_VALUES);
    this.#rows[this.#row] ??= { values: [], line: cells.line, endsRow: true };
    for (const value of cells.values) this.#rows[this.#row].values.push(value);
    if (cells.endsRow) this.#row++;
  }

  /** Hands on the matrix so far. */
  end(line: number): void {
    this.#endBlock(line);
    for (const row of this.#rows.splice(0)) this.#next(row);
    [this.#height, this.#count, this.#isOpen] = [0, 0, false];
  }

  #endBlock(line: number): void {
    this.#height ||= this.#row;
    if (this.#row !== this.#height) {
      throw faultInLine(line, ` ends a block of ${this.#row} rows, but the first block has ${this.#height}`);
    }
    this.#row = 0;
  }
}
