// Text and CSV, as people save them.

import { describe } from '../checks.js';
import { type Dialect, inferDialect, isHeading, isNumberedHeading, type Row } from './dialect.js';
import type { LineHandler } from './lines.js';
import { FormatError, type ReadOptions, type Sink } from './options.js';
import { cellsOf, columnsOf, hasGap, LineCleaner, notANumber, numberOf } from './syntax.js';
import { Table } from './table.js';

const MAX_HEADING_LINES = 1000;
/** The dialect is decided after this much, which is less than the shortest frame. */
const SAMPLE_ROWS = 40;
const SAMPLE_CELLS = 120;
/** MATLAB prints a common factor above the values. */
const COMMON_FACTOR = /^\s*(1\.0e[+-]\d+) \*\s*$/;

export class TextReader implements LineHandler {
  readonly #options: ReadOptions;
  readonly #table: Table;
  readonly #cleaner = new LineCleaner();
  readonly #headings: Row[] = [];
  #sample: Row[] = [];
  #sampleCells = 0;
  #dialect: Dialect | undefined;
  #column: number | undefined;
  #factor = 1;

  constructor(options: ReadOptions, sink: Sink) {
    this.#options = options;
    this.#table = new Table(options, sink);
    if (typeof options.column === 'number') this.#column = options.column - 1;
  }

  line(raw: string, line: number): void {
    const dialect = this.#dialect;
    if (
      dialect?.singleColumn &&
      !dialect.bitStrings &&
      this.#column === undefined &&
      /^-?\d{1,20}$|^-?\d{1,20}\.\d{1,30}$/.test(raw) &&
      !dialect.decimalComma
    ) {
      this.#table.add([this.#factor * Number(raw)], line);
      return;
    }
    const row = { text: this.#cleaner.clean(raw), line };
    if (!/[^\s,;|"']/.test(row.text)) return;
    if (dialect) this.#read(row, dialect);
    else this.#study(row);
  }

  pause(): void {
    this.#table.flush();
  }

  end(): void {
    if (!this.#dialect && this.#sample.length === 0) this.#failWithoutValues();
    if (!this.#dialect) this.#decide();
    this.#table.end();
  }

  #study(row: Row): void {
    if (this.#sample.length === 0 && this.#takeHeading(row)) return;
    this.#sample.push(row);
    this.#sampleCells += cellsOf(row.text, false).length;
    const isLong = this.#sampleCells >= SAMPLE_CELLS && !/^[\s,;"]*0[,;\t"]+1[,;\t"]+2\b/.test(row.text);
    if (this.#sample.length >= SAMPLE_ROWS || isLong || /[01]{40}/.test(row.text)) this.#decide();
  }

  #takeHeading(row: Row): boolean {
    const factor = COMMON_FACTOR.exec(row.text);
    if (factor) this.#factor = Number(factor[1]);
    if (factor) return true;

    const { column } = this.#options;
    if (column === undefined) {
      if (!isHeading(row.text)) return false;
    } else if (this.#column === undefined) {
      const index = columnsOf(row.text, false).findIndex((name) => name.toLowerCase() === String(column).toLowerCase());
      if (index >= 0) this.#column = index;
    } else {
      const isValue = (comma: boolean): boolean =>
        numberOf(columnsOf(row.text, comma)[this.#column as number] ?? '', comma) !== undefined;
      if (isValue(false) || isValue(true)) return false;
    }
    if (this.#headings.push(row) > MAX_HEADING_LINES) this.#failWithoutValues();
    return true;
  }

  #failWithoutValues(): never {
    const { column } = this.#options;
    const last = this.#headings.at(-1);
    if (!last) throw new FormatError('the file has no values');
    if (column !== undefined) throw new FormatError(`there is no column ${describe(column)} with numbers in it`);
    throw notANumber(
      cellsOf(last.text, false).find((cell) => numberOf(cell, false) === undefined) ?? last.text,
      last.line,
    );
  }

  #decide(): void {
    const { onNote, values } = this.#options;
    const rows = this.#sample;
    if (values !== 'raw' && isNumberedHeading(rows)) this.#headings.push(rows.shift() as Row);
    const header = this.#headings.at(-1);
    // Rows such as "frame 1, 0.5" each look like a heading. Many of them with numbers are data that cannot be read.
    if (this.#headings.filter(({ text }) => /[,;\t] *-?\d+(?:[.,]\d+)?\s*$/.test(text)).length > 30)
      this.#failWithoutValues();
    if (header)
      onNote?.({ kind: 'header', message: `lines up to ${header.line} are a title or header, and are skipped` });

    const dialect = inferDialect(rows, header?.text, this.#options);
    [this.#dialect, this.#sample] = [dialect, []];
    for (const row of rows) this.#read(row, dialect);
  }

  #read({ text, line }: Row, { decimalComma, bitStrings, indexed, singleColumn }: Dialect): void {
    // Files that were joined repeat their header.
    if (text === this.#headings.at(-1)?.text && isHeading(text)) return;
    let cells =
      this.#column === undefined ? cellsOf(text, decimalComma) : [columnsOf(text, decimalComma)[this.#column] ?? ''];
    if (bitStrings) cells = [...cells.join('')];
    if (indexed) cells.shift();

    const values = cells.map((cell) => {
      const value = numberOf(cell, decimalComma);
      if (value === undefined) throw notANumber(cell, line);
      return this.#factor * value;
    });
    if (this.#column === undefined && hasGap(text))
      throw new FormatError(`line ${line} has an empty cell; write 0 for an erasure`);
    if (singleColumn && !bitStrings && values.length > 1) {
      throw new FormatError(
        `line ${line} has ${values.length} values where the lines above have one; if its commas are decimal, say decimal: 'comma'`,
      );
    }
    this.#table.add(values, line);
  }
}
