// Which parser a file needs.

import { join } from '../arrays.js';
import { DAT_HEADER, datParser } from './dat.js';
import { encodingOf, lineParser } from './lines.js';
import { NPY_MAGIC, npyParser } from './npy.js';
import { type Format, FormatError, type Parser, RAW_FORMATS, type ReadOptions, type Sink } from './options.js';
import { rawParser } from './raw.js';
import { sigmfParser } from './sigmf.js';
import { TextReader } from './text.js';

const EXTENSIONS: Record<Format, string> = {
  f32: 'f32 float float32',
  f64: 'f64 double float64',
  i8: 'i8 s8 int8',
  i16: 'i16 s16 int16',
  i32: 'i32 s32 int32',
  u8: 'u8 uint8',
  npy: 'npy npz',
  sigmf: 'sigmf sigmf-data sigmf-meta',
  text: 'txt csv tsv json m h c',
  bits: 'bits',
  // GNU Radio's raw files are often called .dat too, so the header decides.
  dat: '',
};

/** Enough to tell text from binary, and less than the shortest frame as text. */
const SNIFFED_BYTES = 48;

/** The format that a file name's extension stands for, if any. */
export function formatOfName(fileName: string): Format | undefined {
  const extension = /\.([\w-]{1,12})$/.exec(fileName)?.[1].toLowerCase();
  return (Object.keys(EXTENSIONS) as Format[]).find(
    (format) => extension && EXTENSIONS[format].split(' ').includes(extension),
  );
}

export function createParser(options: ReadOptions, sink: Sink): Parser {
  const known = options.format ?? formatOfName(options.fileName ?? '');
  if (options.format || (known && known !== 'text')) return parserFor(known as Format, options, sink);

  let start: Uint8Array = new Uint8Array(0);
  let parser: Parser | undefined;
  function begin(): Parser {
    parser = parserFor(sniff(start), options, sink);
    parser.push(start);
    return parser;
  }
  return {
    push(bytes) {
      if (parser) return parser.push(bytes);
      start = join([start, bytes]);
      if (start.length >= SNIFFED_BYTES) begin();
    },
    end: () => (parser ?? begin()).end(),
  };
}

function parserFor(format: Format, options: ReadOptions, sink: Sink): Parser {
  if (format === 'npy') return npyParser(options, sink);
  if (format === 'sigmf') return sigmfParser(options, sink);
  if (format === 'dat') return datParser(options, sink);
  return format === 'text' || format === 'bits'
    ? lineParser(new TextReader(options, sink))
    : rawParser(format, options, sink);
}

function sniff(start: Uint8Array): Format {
  if (String.fromCharCode(...start.subarray(0, 6)) === NPY_MAGIC) return 'npy';
  if (start[0] === 0x1f && start[1] === 0x8b)
    throw new FormatError('the file is compressed with gzip; unpack it first');
  if (String.fromCharCode(...start.subarray(0, 4)) === 'PK\x03\x04')
    throw new FormatError('the file is a zip archive or a workbook; unpack it, or save it as CSV');

  const text = new TextDecoder(encodingOf(start)).decode(start.subarray(0, 512));
  if (DAT_HEADER.test(text)) return 'dat';
  const codes = Array.from(text, (character) => character.charCodeAt(0));
  const hasControls = codes.some((code) => code < 9 || (code > 13 && code < 26));
  // A title in a legacy code page has a few bytes that are not UTF-8; signed samples have many.
  if (!hasControls && codes.filter((code) => code === 0xfffd).length <= codes.length / 4) return 'text';
  throw new FormatError(
    `a raw file does not say what its values are; say format: 'f32', or one of ${RAW_FORMATS.slice(1).join(', ')}`,
  );
}
