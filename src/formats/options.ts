import type { TypedArray } from '../arrays.js';
import { checkChoice, checkInteger, checkOptions, describe } from '../checks.js';
import { checkSign, type TuningOptions } from '../decoder/options.js';
import { badType } from '../errors.js';

export const RAW_FORMATS = ['f32', 'f64', 'i8', 'i16', 'i32', 'u8'] as const;
export const FORMATS = [...RAW_FORMATS, 'npy', 'sigmf', 'text', 'bits', 'dat'] as const;

export type Format = (typeof FORMATS)[number];

/** Something that the reader has concluded about a file, and that its user should hear of. */
export interface Note {
  kind: 'hard-bits' | 'offset' | 'no-negatives' | 'header' | 'index-column' | 'columns' | 'decimal-comma';
  message: string;
}

export interface ReadOptions extends Pick<TuningOptions, 'sign'> {
  /** By default from the extension of `fileName`, or from what the file itself says. */
  format?: Format;
  fileName?: string;
  /** With it, only whole frames are given, and anything left over is an error. */
  frameLength?: number;
  /** Of raw formats, and of the words in a `.dat` file. Default `'little'`. */
  byteOrder?: 'little' | 'big';
  /** The text of a recording's `.sigmf-meta` file. */
  metadata?: string;
  /** What the numbers are. By default soft values, unless all are 0 or 1. `'raw'` leaves even unsigned ones alone. */
  values?: 'soft' | 'bits' | 'inverted-bits' | 'raw';
  /** Text: the decimal separator. */
  decimal?: 'point' | 'comma';
  /** Text: read only this column, by its name or its number from 1. */
  column?: string | number;
  /** Tables: whether values run along the rows (the default) or each column is a frame. */
  order?: 'rows' | 'columns';
  /** `.dat`: what its hexadecimal words hold. */
  wordType?: 'i8' | 'i16' | 'i32' | 'f32';
  onNote?: (note: Note) => void;
}

/** A file that cannot be read, or that could be read in more than one way. */
export class FormatError extends Error {
  override readonly name = 'FormatError';
}

/** Takes a parser's numbers. Those of an unsigned type come with their mid-scale value. */
export type Sink = (numbers: TypedArray, midScale?: number) => void;

/** Takes a file in pieces of any size. */
export interface Parser {
  push(bytes: Uint8Array): void;
  end(): void;
}

const CHOICES = {
  format: FORMATS,
  byteOrder: ['little', 'big'],
  values: ['soft', 'bits', 'inverted-bits', 'raw'],
  decimal: ['point', 'comma'],
  order: ['rows', 'columns'],
  wordType: ['i8', 'i16', 'i32', 'f32'],
} as const;

const TYPES = { fileName: 'string', metadata: 'string', onNote: 'function' } as const;

export function checkReadOptions(where: string, options: ReadOptions): void {
  checkOptions(where, options, [...Object.keys(CHOICES), ...Object.keys(TYPES), 'frameLength', 'column', 'sign']);
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (name in CHOICES) checkChoice(where, name, value, CHOICES[name as keyof typeof CHOICES]);
    const type = TYPES[name as keyof typeof TYPES];
    if (type && typeof value !== type) throw badType(where, `${name} must be a ${type}, got ${describe(value)}`);
  }
  checkSign(where, options.sign);
  checkInteger(where, 'frameLength', options.frameLength ?? 1, 1, 2 ** 24);
  if (typeof options.column !== 'string') checkInteger(where, 'column', options.column ?? 1, 1, 2 ** 24);
}
