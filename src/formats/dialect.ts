// Works out from a text's first rows how to read it.

import { FormatError, type ReadOptions } from './options.js';
import { cellsOf, numberOf, wordsOf } from './syntax.js';

export interface Row {
  text: string;
  line: number;
}

export interface Dialect {
  decimalComma: boolean;
  /** Each character is a bit. */
  bitStrings: boolean;
  /** Whether each row starts with its number, a time or a label. */
  indexed: boolean;
  /** Whether the first rows have one value each. */
  singleColumn: boolean;
}

const COMMA_NUMBER = /^[+-]?\d+,\d+(?:e[+-]?\d+)?$/i;
/** Rows after which an order, or a missing sign, is no chance. */
const CONVINCING_ROWS = 12;

/** What spreadsheets and scripts write where a value is missing. */
const MISSING = /^(?:n\/a|na|null|none|#[A-Z/0]{3,5}[!?]?)$/i;

/** A title or header: text with at most a few numbers in it, or a rule of dashes. */
export function isHeading(text: string): boolean {
  const cells = cellsOf(text, false);
  const words = cells.filter((cell) => numberOf(cell, false) === undefined);
  if (words.every((word) => MISSING.test(word))) return false;
  if (cells.every((cell) => /^[-:]+$/.test(cell))) return true;
  return cells.length - words.length < 20 && /[^\d\s.,;|"'()+-]|\d-\d/.test(text.replace(/\de[+-]?\d/gi, ''));
}

/** pandas heads columns that have no names with their numbers. */
export function isNumberedHeading(rows: readonly Row[]): boolean {
  const [first, ...others] = rows.map(({ text }) => cellsOf(text, false));
  if (others.length === 0 || !first.every((cell, i) => cell === String(i))) return false;
  return first.length > 2 || /^\s*[,;]/.test(rows[0].text) || others.every((cells) => cells.at(-1)?.includes('.'));
}

export function inferDialect(rows: readonly Row[], header: string | undefined, options: ReadOptions): Dialect {
  const words = rows.flatMap(({ text }) => wordsOf(text));
  const onlyBits = words.every((word) => /^[01]+$/.test(word));
  const bitStrings = options.column === undefined && onlyBits && words.some((word) => word.length > 1);
  const decimalComma = options.decimal ? options.decimal === 'comma' : hasDecimalCommas(rows, words, options);
  const table = rows.map(({ text }) => cellsOf(text, decimalComma));
  const isWhole = options.column === undefined && options.values !== 'raw' && !bitStrings;
  const indexed = isWhole && hasIndexColumn(table, header, decimalComma, options.frameLength);
  if (indexed)
    options.onNote?.({ kind: 'index-column', message: 'the first column numbers or labels the rows, and is skipped' });
  if (isWhole && header && !options.order) checkNamedColumns(table, header, indexed, decimalComma, options);
  return {
    decimalComma,
    bitStrings,
    indexed,
    singleColumn: rows.length >= CONVINCING_ROWS && table.every((cells) => cells.length === 1),
  };
}

function hasDecimalCommas(rows: readonly Row[], words: readonly string[], options: ReadOptions): boolean {
  const withCommas = words.filter((word) => word.includes(','));
  if (withCommas.length === 0 || !withCommas.every((word) => COMMA_NUMBER.test(word))) return false;
  if (words.some((word) => /^[+-]?\d*\.\d+$/.test(word))) return false;

  const ambiguous = (reading: string): FormatError =>
    new FormatError(
      `'${withCommas[0].slice(0, 40)}' could have a decimal comma or ${reading}; say decimal: 'comma' or decimal: 'point'`,
    );
  const plain = words.filter((word) => !word.includes(','));
  if (withCommas.every((word) => /^[+-]?[1-9]\d{0,2},\d{3}$/.test(word)) && plain.some((word) => /\d\d/.test(word))) {
    throw ambiguous('a thousands separator, which must be removed');
  }
  if (words.length === rows.length && plain.length === 0) {
    // Were these pairs of soft values, the second would be negative as often as the first.
    const firsts = words.map((word) => Number.parseInt(word, 10));
    if (rows.length >= CONVINCING_ROWS && isRising(firsts)) return false;
    if (words.filter((word) => word[0] === '-').length < 4) throw ambiguous('be two values');
  }
  options.onNote?.({ kind: 'decimal-comma', message: 'commas are read as decimal separators' });
  return true;
}

function isRising(values: readonly (number | undefined)[]): boolean {
  return values.every((value, i) => value !== undefined && (i === 0 || value > (values[i - 1] as number)));
}

function hasIndexColumn(
  table: readonly string[][],
  header: string | undefined,
  decimalComma: boolean,
  frameLength: number | undefined,
): boolean {
  const width = table[0].length;
  if (width < 2 || table.some((cells) => cells.length !== width)) return false;
  const firsts = table.map(([cell]) => numberOf(cell, decimalComma));
  if (table.length >= CONVINCING_ROWS && isRising(firsts)) return true;
  if (header !== undefined && /^\s*(?:"")?[,;]/.test(header) && cellsOf(header, false).length === width - 1)
    return true;
  return width - 1 === frameLength && (firsts[0] === undefined || table[0][0] === '0' || table[0][0] === '1');
}

/** A few named columns are either the symbols of a step, or different things of which only one is wanted. */
function checkNamedColumns(
  table: readonly string[][],
  header: string,
  indexed: boolean,
  decimalComma: boolean,
  options: ReadOptions,
): void {
  const width = table[0].length;
  const first = indexed ? 1 : 0;
  if (width - first < 2 || width > 8 || table.length < CONVINCING_ROWS || cellsOf(header, false).length < width - first)
    return;
  const signed = table[0]
    .map((_, c) => table.some((cells) => (numberOf(cells[c] ?? '', decimalComma) ?? 0) < 0))
    .slice(first);
  if (signed.includes(true) && signed.includes(false)) {
    throw new FormatError(
      `column ${signed.indexOf(false) + first + 1} is never negative, so it may not hold soft values; choose one with column: N, or say order: 'rows' to read them all`,
    );
  }
  options.onNote?.({
    kind: 'columns',
    message: `${width - first} columns are read row by row; column: N reads only one`,
  });
}
