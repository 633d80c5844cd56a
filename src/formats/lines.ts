// Bytes to lines, in whichever encoding and with whichever line ends the file has.

import { join } from '../arrays.js';
import { FormatError, type Parser } from './options.js';

const MAX_LINE_LENGTH = 2 ** 26;

export interface LineHandler {
  /** `number` counts from 1. */
  line(text: string, number: number): void;
  /** No more lines for now. */
  pause(): void;
  end(): void;
}

/** From a byte-order mark, or from the zeros that UTF-16 puts beside ASCII. Only a title can hold anything else. */
export function encodingOf([a, b, c, d]: Uint8Array): string {
  if ((a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && c === 0xfe && d === 0xff)) {
    throw new FormatError('the text is in UTF-32; save it as UTF-8');
  }
  if ((a === 0xff && b === 0xfe) || (a !== 0 && b === 0 && d === 0)) return 'utf-16le';
  return (a === 0xfe && b === 0xff) || (a === 0 && b !== 0 && c === 0) ? 'utf-16be' : 'utf-8';
}

export function lineParser(handler: LineHandler): Parser {
  let start: Uint8Array = new Uint8Array(0);
  let decoder: TextDecoder | undefined;
  let partial = '';
  let endedInReturn = false;
  let number = 0;

  function take(bytes: Uint8Array, last: boolean): void {
    if (!decoder) {
      start = join([start, bytes]);
      if (start.length < 4 && !last) return;
    }
    const input = decoder ? bytes : start;
    decoder ??= new TextDecoder(encodingOf(start));
    const text = decoder.decode(input, { stream: !last });
    const lines = (endedInReturn && text[0] === '\n' ? text.slice(1) : text).split(/\r\n|[\n\r\u2028]/);
    if (text) endedInReturn = text.endsWith('\r');
    lines[0] = partial + lines[0];
    partial = last ? '' : (lines.pop() as string);
    try {
      for (const line of lines) handler.line(checkLength(line), ++number);
      checkLength(partial);
      if (last) handler.end();
    } finally {
      handler.pause();
    }
  }

  function checkLength(line: string): string {
    if (line.length <= MAX_LINE_LENGTH) return line;
    throw new FormatError(`line ${number + 1} is longer than ${MAX_LINE_LENGTH} characters; break it into lines`);
  }

  return { push: (bytes) => take(bytes, false), end: () => take(new Uint8Array(0), true) };
}
