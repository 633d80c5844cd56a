import { type TypedArray, viewLike } from '../arrays.js';

/** Smaller buffers are as quick to allocate. */
const SMALLEST_BYTES = 2 ** 15;
const MOST_BYTES = 2 ** 26;

/** Buffers for reuse. The first write to new memory faults page by page, which takes longer than the copy itself. */
export class SpareBuffers {
  readonly #spare: ArrayBuffer[] = [];
  #bytes = 0;

  /** An array of the same type and length as `model`, with any content. */
  takeLike<T extends TypedArray>(model: T): T {
    return viewLike(model, this.#take(model.byteLength), model.length);
  }

  takeBytes(count: number): Int8Array {
    return new Int8Array(this.#take(count), 0, count);
  }

  copyOf<T extends TypedArray>(array: T): T {
    const copy = this.takeLike(array);
    copy.set(array);
    return copy;
  }

  /** Takes over the whole buffer of `array`. */
  give(array: TypedArray): void {
    const buffer = array.buffer as ArrayBuffer;
    if (buffer.byteLength < SMALLEST_BYTES || buffer.byteLength > MOST_BYTES) return;
    this.#spare.push(buffer);
    this.#bytes += buffer.byteLength;
    while (this.#bytes > MOST_BYTES) this.#remove(0);
  }

  #take(wanted: number): ArrayBuffer {
    const index = this.#spare.findLastIndex(({ byteLength }) => byteLength >= wanted && byteLength <= 2 * wanted);
    return index < 0 ? new ArrayBuffer(wanted) : this.#remove(index);
  }

  #remove(index: number): ArrayBuffer {
    const [buffer] = this.#spare.splice(index, 1);
    this.#bytes -= buffer.byteLength;
    return buffer;
  }
}
