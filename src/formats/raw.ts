// Binary numbers, one after another.

import { join, type TypedArray } from '../arrays.js';
import { FormatError, type Parser, type ReadOptions, type Sink } from './options.js';

export interface SampleType {
  size: number;
  /** Little-endian bytes to numbers. */
  read(buffer: ArrayBuffer): TypedArray;
  midScale?: number;
}

export const SAMPLE_TYPES: Record<string, SampleType | undefined> = {
  i8: { size: 1, read: (buffer) => new Int8Array(buffer) },
  i16: { size: 2, read: (buffer) => new Int16Array(buffer) },
  i32: { size: 4, read: (buffer) => new Int32Array(buffer) },
  i64: { size: 8, read: (buffer) => Float64Array.from(new BigInt64Array(buffer), Number) },
  u8: { size: 1, read: (buffer) => new Uint8Array(buffer), midScale: 2 ** 7 },
  u16: { size: 2, read: (buffer) => new Uint16Array(buffer), midScale: 2 ** 15 },
  u32: { size: 4, read: (buffer) => new Uint32Array(buffer), midScale: 2 ** 31 },
  u64: { size: 8, read: (buffer) => Float64Array.from(new BigUint64Array(buffer), Number), midScale: 2 ** 63 },
  f16: { size: 2, read: (buffer) => Float32Array.from(new Uint16Array(buffer), halfToFloat) },
  f32: { size: 4, read: (buffer) => new Float32Array(buffer) },
  f64: { size: 8, read: (buffer) => new Float64Array(buffer) },
};

function halfToFloat(bits: number): number {
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction ? Number.NaN : sign * Infinity;
  return sign * (exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14);
}

export function sampleParser(type: SampleType, bigEndian: boolean, sink: Sink): Parser {
  let rest: Uint8Array = new Uint8Array(0);
  return {
    push(bytes) {
      const all = rest.length ? join([rest, bytes]) : bytes;
      const whole = all.length - (all.length % type.size);
      // Copies: the caller may reuse its bytes, and typed arrays must be aligned.
      const samples = new Uint8Array(all.subarray(0, whole));
      rest = new Uint8Array(all.subarray(whole));
      if (bigEndian) for (let i = 0; i < whole; i++) samples[i] = all[i ^ (type.size - 1)];
      if (whole > 0) sink(type.read(samples.buffer), type.midScale);
    },
    end() {
      if (rest.length > 0)
        throw new FormatError(
          `the file ends with ${rest.length} of the ${type.size} bytes of a value; is it cut short?`,
        );
    },
  };
}

/** A raw file does not say what it is, but floats that are read the wrong way are absurd. */
export function rawParser(format: string, { byteOrder }: ReadOptions, sink: Sink): Parser {
  let [seen, absurd] = [0, 0];
  return sampleParser(SAMPLE_TYPES[format] as SampleType, byteOrder === 'big', (numbers, midScale) => {
    for (let i = 0; i < numbers.length && seen < 64 && format[0] === 'f' && !byteOrder; i++, seen++) {
      const magnitude = Math.abs(numbers[i]);
      if (magnitude !== 0 && magnitude !== Infinity && !(magnitude > 1e-15 && magnitude < 1e15)) absurd++;
    }
    if (absurd > 16) {
      throw new FormatError(
        `these do not look like little-endian ${format} values; say byteOrder: 'big', or byteOrder: 'little' if they are, or choose another format`,
      );
    }
    sink(numbers, midScale);
  });
}
