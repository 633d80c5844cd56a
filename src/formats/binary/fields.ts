import { malformed } from '../error.js';

/** Reads the fields of a file that is in memory. One that lies past its end is a fault of the file. */
export class Fields {
  readonly bytes: Uint8Array;
  readonly #what: string;
  readonly #bigEndian: boolean;

  constructor(bytes: Uint8Array, what: string, bigEndian = false) {
    this.bytes = bytes;
    this.#what = what;
    this.#bigEndian = bigEndian;
  }

  part(start: number, length: number): Uint8Array {
    if (!(start >= 0 && length >= 0 && start + length <= this.bytes.length)) throw this.damaged();
    return this.bytes.subarray(start, start + length);
  }

  unsigned(start: number, size: number): number {
    const bytes = this.part(start, size);
    const append = (value: number, byte: number): number => 256 * value + byte;
    return this.#bigEndian ? bytes.reduce(append, 0) : bytes.reduceRight(append, 0);
  }

  damaged(): Error {
    return malformed(`the ${this.#what} is damaged or cut short`);
  }
}
