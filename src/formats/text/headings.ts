// The lines of a text that come before its values: titles, and the header that names the columns.

import { findColumns, type Heading, noSuchColumn } from '../choose/columns.js';
import { malformed } from '../error.js';
import type { Reading } from '../reading.js';
import { isHeading, isNumbering, type Row, startsWithEmptyCell } from './dialect.js';
import { cellsOf, columnsOf, notANumber, numberOf } from './syntax.js';

const MAX_HEADING_LINES = 1000;

export class Headings {
  /** The places of the columns that were asked for, once they are known. */
  columns: number[] | undefined;
  readonly #reading: Reading;
  readonly #rows: Row[] = [];
  #names: string[] | undefined;

  constructor(reading: Reading) {
    const { column } = reading.options;
    this.#reading = reading;
    this.columns = column === undefined ? undefined : findColumns(column);
  }

  get last(): Row | undefined {
    return this.#rows.at(-1);
  }

  /** NumPy writes its header as a comment. */
  takeComment(text: string): void {
    if (/[a-z]/i.test(text)) this.#takeNames(text);
  }

  /** Returns false if the row is values. */
  take(row: Row): boolean {
    const { column, values } = this.#reading.options;
    const { text } = row;
    const numbersColumns =
      values !== 'raw' && isNumbering(text) && (cellsOf(text, false).length > 2 || startsWithEmptyCell(text));
    const hasValue = (place: number): boolean =>
      [false, true].some((comma) => numberOf(columnsOf(text, comma)[place] ?? '', comma) !== undefined);
    const isValues =
      column === undefined
        ? !isHeading(text)
        : this.columns &&
          [0, 1].some((shift) => (!shift || this.#names) && hasValue((this.columns as number[])[0] + shift));
    if (isValues && !numbersColumns) return false;
    this.add(row);
    return true;
  }

  add(row: Row): void {
    this.#takeNames(row.text);
    if (this.#rows.push(row) > MAX_HEADING_LINES) this.fail();
  }

  #takeNames(text: string): void {
    const { column } = this.#reading.options;
    if (column !== undefined && this.columns) return;
    this.#names = columnsOf(text, false);
    if (column !== undefined) this.columns = findColumns(column, this.#names);
  }

  /** Ends the headings, given the first row of values. */
  finish(first: string, decimalComma: boolean): Heading {
    const { last } = this;
    // Rows such as "frame 1, 0.5" each look like a heading. Many of them with numbers are data that cannot be read.
    if (this.#rows.filter(({ text }) => /[,;\t] {0,9}-?\d{1,30}(?:[.,]\d{1,30})?$/.test(text.trimEnd())).length > 30)
      this.fail();
    if (last) this.#reading.note('header', `lines up to ${last.line} are a title or header, and are skipped`);

    const names = this.#names;
    // R writes no name for its index.
    const lacksName = names?.length === columnsOf(first, decimalComma).length - 1 && !/[,;\t]\s{0,9}$/.test(first);
    if (lacksName && typeof [this.#reading.options.column].flat()[0] === 'string')
      this.columns = this.columns?.map((place) => place + 1);
    const width = cellsOf(first, decimalComma).length;
    const hasIndex =
      last &&
      startsWithEmptyCell(last.text) &&
      !startsWithEmptyCell(first) &&
      (!last.endsLine || names?.length === width);
    return { names, hasIndex };
  }

  fail(): never {
    const { column } = this.#reading.options;
    const { last } = this;
    if (!last) throw malformed('the file has no values');
    if (column !== undefined) throw noSuchColumn(column);
    throw notANumber(
      cellsOf(last.text, false).find((cell) => numberOf(cell, false) === undefined) ?? last.text,
      last.line,
    );
  }
}
