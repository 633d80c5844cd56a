// The lines of a text that come before its values: titles, and the header that names the columns.

import { findColumns, type Heading, noSuchColumn } from '../choose/columns.js';
import { malformed } from '../error.js';
import type { Reading } from '../reading.js';
import { isHeading, isNumbering, type Row, startsWithEmptyCell } from './dialect.js';
import { cellsOf, columnsOf, notANumber, numberOf } from './syntax.js';

const MAX_HEADING_LINES = 1000;
const LABELLED_ROWS = 31;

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

  /**
   * Rows such as "0.5, checked" each look like a heading, but not when many in a row have numbers in the same places.
   * Returns such rows, to be read as values after all, without their labels.
   */
  takeBackLabelledRows(): Row[] {
    const rows = this.#rows.slice(-LABELLED_ROWS);
    if (this.columns || this.#reading.options.column !== undefined || rows.length < LABELLED_ROWS) return [];
    const kindsOf = ({ text }: Row): boolean[] =>
      columnsOf(text, false).map((cell) => [false, true].some((comma) => numberOf(cell, comma) !== undefined));
    const kinds = kindsOf(rows[0]);
    if (
      !kinds.includes(true) ||
      isNumbering(rows[0].text) ||
      rows.some((row) => String(kindsOf(row)) !== String(kinds))
    )
      return [];
    this.#rows.length -= LABELLED_ROWS;
    this.#names = undefined;
    this.columns = kinds.flatMap((isNumber, place) => (isNumber ? place : []));
    this.#reading.note('index-column', 'the columns that hold text are skipped');
    return rows;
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
      !this.columns &&
      startsWithEmptyCell(last.text) &&
      !startsWithEmptyCell(first) &&
      (!last.endsLine || names?.length === width);
    return { names, hasIndex };
  }

  /** A first value that is damaged looks like one more heading, and one that is missing like a blank line after them. */
  doubtLast(firstValueLine: number): void {
    const { last } = this;
    if (!last || this.#reading.options.column !== undefined) return;
    const doubt = (line: number, text: string): void =>
      this.#reading.output.doubt({ position: 0, line, text, lacking: 1 });
    if (firstValueLine > last.line + 1) doubt(last.line + 1, 'is empty; write 0 for an erasure');
    else if (/\d/.test(last.text)) doubt(last.line, 'was taken for a header, but may be a damaged value');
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
