// The numbers in one line of text, without the comments, brackets and declarations around them.

import { describe } from '../checks.js';
import { FormatError } from './options.js';

/** Not a spreadsheet's #N/A or #DIV/0!, which stand where a value should be. */
const COMMENT = /(?:^|[\s;\]])(?:#(?!N\/A|[A-Z/0]{3,5}[!?])|%)|\/\//;
const NUMPY_ARGUMENT = /\b(?:dtype ?= ?[\w.']{1,40}|shape ?= ?\([\d, ]{0,99}\))/g;
/** What follows the = of a declaration, as against a title such as "SNR = 1.5". */
const ARRAY_START = /^\s*(?:$|[[{]|[\w.]{1,40}\()/;
const CALL = /\b[A-Za-z][\w.]{0,40}\(/g;
/** What MATLAB prints between the parts of a wide row. */
const COLUMN_HEADING = /^\s*Columns? \d+(?: (?:through|and) \d+)?:?\s*$/;
/** C's f suffix and Fortran's D exponent are numbers too. */
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?f?$/i;

export class LineCleaner {
  #inComment = false;

  clean(line: string): string {
    let text = this.#withoutBlockComments(line);
    const comment = text.search(COMMENT);
    if (comment >= 0) text = text.slice(0, comment);
    if (COLUMN_HEADING.test(text) || text.startsWith('```')) return '';
    text = text.replace(NUMPY_ARGUMENT, '');
    const equals = text.indexOf('=');
    if (equals >= 0 && ARRAY_START.test(text.slice(equals + 1))) text = text.slice(equals + 1);
    // An accountant's (1.5) is negative. Its brackets stay, so that it is refused and not misread.
    if (!/(?:^|[\s,;"])\([\d.,]{1,40}\)/.test(text)) text = text.replace(CALL, ' ').replace(/[()]/g, ' ');
    return text
      .trimEnd()
      .replace(/(?:\.\.\.|\\)$|\]\.?'|[[\]{}]/g, ' ')
      .replace(/[\uff01-\uff5e]/g, (fullWidth) => fullWidth.normalize('NFKC'))
      .replace(/[\u2212\u2013]/g, '-')
      .replace(/[\u200b\u200e\u200f\ufeff]/g, '');
  }

  #withoutBlockComments(line: string): string {
    let [kept, at] = ['', 0];
    while (true) {
      const mark = line.indexOf(this.#inComment ? '*/' : '/*', at);
      if (!this.#inComment) kept += `${line.slice(at, mark < 0 ? undefined : mark)} `;
      if (mark < 0) return kept;
      [this.#inComment, at] = [!this.#inComment, mark + 2];
    }
  }
}

/** Splits at everything but a comma between two other characters, which may be a decimal one. */
export function wordsOf(text: string): string[] {
  return text
    .split(/[\s;|"']+/)
    .map((word) => word.replace(/^,|,$/g, ''))
    .filter(Boolean);
}

export function cellsOf(text: string, decimalComma: boolean): string[] {
  return decimalComma ? wordsOf(text) : text.split(/[\s,;|"']+/).filter(Boolean);
}

/** Cells by their places, which may be empty or hold text with spaces. */
export function columnsOf(text: string, decimalComma: boolean): string[] {
  const separator = [';', '\t', '|', ...(decimalComma ? ['","'] : [','])].find((mark) => text.includes(mark));
  return (separator ? text.split(separator) : text.trim().split(/\s+/)).map((cell) => cell.replace(/["']/g, '').trim());
}

/** Undefined if the cell is no number. */
export function numberOf(cell: string, decimalComma: boolean): number | undefined {
  if (decimalComma && cell.includes('.')) return undefined;
  const text = decimalComma ? cell.replace(',', '.') : cell;
  if (NUMBER.test(text)) return Number.parseFloat(text.replace(/d/i, 'e'));
  if (/^[+-]?(?:inf|infinity|∞)$/i.test(text)) return text[0] === '-' ? -Infinity : Infinity;
  return /^[+-]?nan$/i.test(text) ? Number.NaN : undefined;
}

/** Whether two separators with nothing between them stand among the values. */
export function hasGap(text: string): boolean {
  const compact = text.replace(/[\s"']+/g, '');
  return /[^,;](?:,,+|;;+)[^,;]/.test(compact);
}

export function notANumber(cell: string, line: number): FormatError {
  let hint = '; if only one column holds soft values, name it with column: N';
  if (cell === '...') hint = '; the array was abbreviated when it was printed, so save it with numpy.save';
  else if (/^[+-]?0x/i.test(cell)) hint = '; hexadecimal does not show the sign, so save the values in decimal';
  else if (/\d[ij]\)?$/.test(cell)) hint = '; demodulate complex samples to one real value for each bit';
  else if (/\d[.,]\d/.test(cell) && !/[^\d.,+-]/.test(cell))
    hint = "; check decimal: 'point' or decimal: 'comma', and remove any thousands separators";
  return new FormatError(`line ${line}: ${describe(cell)} is not a number${hint}`);
}
