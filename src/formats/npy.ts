// NumPy's .npy: a magic string, a version, a Python dictionary that describes the array, and the values.

import { join, type TypedArray } from '../arrays.js';
import { FormatError, type Parser, type ReadOptions, type Sink } from './options.js';
import { checkHeld, checkOrientation, reverseAxes } from './orientation.js';
import { SAMPLE_TYPES, type SampleType, sampleParser } from './raw.js';

export const NPY_MAGIC = '\x93NUMPY';
const MAX_HEADER_BYTES = 65_536;

interface Header {
  type: SampleType;
  bigEndian: boolean;
  fortranOrder: boolean;
  shape: number[];
}

export function npyParser(options: ReadOptions, sink: Sink): Parser {
  let start: Uint8Array = new Uint8Array(0);
  let body: Parser | undefined;
  return {
    push(bytes) {
      if (body) return body.push(bytes);
      start = join([start, bytes]);
      const bounds = headerBounds(start);
      if (!bounds || start.length < bounds[1]) return;
      body = bodyParser(parseHeader(new TextDecoder('latin1').decode(start.subarray(...bounds))), options, sink);
      body.push(start.subarray(bounds[1]));
    },
    end() {
      if (!body) throw new FormatError('the file ends within its NumPy header');
      body.end();
    },
  };
}

function headerBounds(bytes: Uint8Array): [number, number] | undefined {
  if (bytes.length < 12) return undefined;
  if (String.fromCharCode(...bytes.subarray(0, 6)) !== NPY_MAGIC) {
    throw new FormatError(
      `this is not a .npy file${bytes[0] === 0x50 && bytes[1] === 0x4b ? ' but a zip archive, such as .npz; unzip it' : ''}`,
    );
  }
  const version = bytes[6];
  if (version < 1 || version > 3) throw new FormatError(`.npy version ${version} is not known`);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const [start, length] = version === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  if (length > MAX_HEADER_BYTES)
    throw new FormatError(`the NumPy header claims ${length} bytes; the limit is ${MAX_HEADER_BYTES}`);
  return [start, start + length];
}

function parseHeader(text: string): Header {
  const descr = /['"]descr['"]: ?['"]([<>|=]?)(\w)(\d{0,2})['"]/.exec(text);
  const order = /['"]fortran_order['"]: ?(True|False)/.exec(text);
  const shape = /['"]shape['"]: ?\(([\d, L]{0,999})\)/.exec(text);
  if (!descr || !order || !shape) throw new FormatError('the NumPy header does not describe a plain array of numbers');
  const [, byteOrder, kind, size] = descr;
  const type = SAMPLE_TYPES[`${kind === 'b' ? 'u' : kind}${8 * Number(size)}`];
  if (!type) {
    const fix = kind === 'c' ? 'demodulate it to one real value for each bit' : 'save it as float32';
    throw new FormatError(`the NumPy type ${kind}${size} cannot be read; ${fix}`);
  }
  return {
    type,
    bigEndian: byteOrder === '>',
    fortranOrder: order[1] === 'True',
    shape: (shape[1].match(/\d+/g) ?? []).map(Number),
  };
}

function bodyParser({ type, bigEndian, fortranOrder, shape }: Header, options: ReadOptions, sink: Sink): Parser {
  const axes = shape.filter((length) => length !== 1);
  const count = axes.reduce((product, length) => product * length, 1);
  if (!Number.isSafeInteger(count)) throw new FormatError('the NumPy header claims an impossible shape');
  if (axes.length === 2 && !options.order) checkOrientation(axes[0], axes[1], options.frameLength);
  // Frames in columns and Fortran order each reverse the axes.
  const reversed = axes.length > 1 && count > 0 && fortranOrder !== (options.order === 'columns');
  if (reversed) checkHeld(count);

  const held: TypedArray[] = [];
  let received = 0;
  const samples = sampleParser(type, bigEndian, (numbers, midScale) => {
    const wanted = numbers.subarray(0, count - received);
    received += numbers.length;
    if (reversed) held.push(wanted);
    else sink(wanted, midScale);
    if (received > count)
      throw new FormatError(`there is more in the file than the ${count} values of its NumPy header`);
  });
  return {
    push: samples.push,
    end() {
      if (received < count)
        throw new FormatError(`the file ends after ${received} of the ${count} values of its NumPy header`);
      samples.end();
      if (reversed) sink(reverseAxes(join(held), fortranOrder ? axes.toReversed() : axes), type.midScale);
    },
  };
}
