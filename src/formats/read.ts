import { join } from '../arrays.js';
import { describe, kindOf } from '../checks.js';
import { createParser, formatOfName } from './detect.js';
import { type FileValues, Interpreter } from './meaning.js';
import { checkReadOptions, FormatError, type Parser, type ReadOptions } from './options.js';

export type ByteSource = Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/**
 * The soft values of a file, in pieces as they arrive. With `frameLength` each piece is one or more whole frames, and
 * a fault in the file is thrown only after the frames before it.
 *
 * @example
 * for await (const frames of streamSoftValues(createReadStream(path), { fileName: path, frameLength })) {
 *   decoder.decodeBatch(frames);
 * }
 */
export async function* streamSoftValues(
  source: ByteSource,
  options: ReadOptions = {},
): AsyncGenerator<FileValues, void, undefined> {
  const reader = new Reader('streamSoftValues', options);
  for await (const bytes of ArrayBuffer.isView(source) ? [source] : source) yield* reader.push(bytes);
  yield* reader.end();
}

/** All the soft values of a file that is in memory. */
export function readSoftValues(bytes: Uint8Array, options: ReadOptions = {}): FileValues {
  const reader = new Reader('readSoftValues', options);
  return join([...reader.push(bytes), ...reader.end()]);
}

class Reader {
  readonly #where: string;
  readonly #frameLength: number;
  readonly #interpreter: Interpreter;
  readonly #parser: Parser;
  #pending: FileValues[] = [];
  #pendingCount = 0;
  #frames = 0;

  constructor(where: string, given: ReadOptions) {
    checkReadOptions(where, given);
    const isBits = (given.format ?? formatOfName(given.fileName ?? '')) === 'bits';
    const options: ReadOptions = isBits ? { ...given, format: 'bits' } : given;
    this.#where = where;
    this.#frameLength = options.frameLength ?? 1;
    this.#interpreter = new Interpreter(options, (values) => {
      this.#pending.push(values);
      this.#pendingCount += values.length;
    });
    this.#parser = createParser(options, (numbers, midScale) => this.#interpreter.push(numbers, midScale));
  }

  *push(bytes: Uint8Array): Generator<FileValues> {
    if (kindOf(bytes) !== 'Uint8Array')
      throw new TypeError(`${this.#where}: expected bytes in a Uint8Array, got ${describe(bytes)}`);
    try {
      this.#parser.push(bytes);
    } finally {
      yield* this.#wholeFrames();
    }
  }

  *end(): Generator<FileValues> {
    try {
      this.#parser.end();
      this.#interpreter.end();
    } finally {
      yield* this.#wholeFrames();
    }
    const [left, frames, length] = [this.#pendingCount, this.#frames, this.#frameLength];
    if (left === 0 && frames === 0) throw new FormatError('the file has no values');
    if (left === 0) return;
    if (frames === 0)
      throw new FormatError(
        `the file has ${left} values, and a frame needs ${length}${length - left === 12 ? '; are the 12 tail values missing?' : ''}`,
      );
    throw new FormatError(
      `${left} values are left over after ${frames} whole frame${frames === 1 ? '' : 's'} of ${length}`,
    );
  }

  *#wholeFrames(): Generator<FileValues> {
    const frames = Math.floor(this.#pendingCount / this.#frameLength);
    if (frames === 0) return;
    const all = join(this.#pending);
    const whole = frames * this.#frameLength;
    this.#pending = whole < all.length ? [all.slice(whole)] : [];
    this.#pendingCount -= whole;
    this.#frames += frames;
    yield all.subarray(0, whole);
  }
}
