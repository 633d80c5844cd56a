/** Smaller buffers are as quick to allocate. */
const SMALLEST_BYTES = 2 ** 15;
const MOST_BYTES = 2 ** 26;

/** Buffers for reuse. The first write to new memory faults page by page, which takes longer than the copy itself. */
export class SpareBuffers {
  readonly #spare: ArrayBuffer[] = [];
  #bytes = 0;

  /** At least `wanted` bytes, with any content. */
  take(wanted: number): ArrayBuffer {
    const index = this.#spare.findLastIndex(({ byteLength }) => byteLength >= wanted && byteLength <= 2 * wanted);
    return index < 0 ? new ArrayBuffer(wanted) : this.#remove(index);
  }

  give(buffer: ArrayBuffer): void {
    if (buffer.byteLength < SMALLEST_BYTES || buffer.byteLength > MOST_BYTES) return;
    this.#spare.push(buffer);
    this.#bytes += buffer.byteLength;
    while (this.#bytes > MOST_BYTES) this.#remove(0);
  }

  #remove(index: number): ArrayBuffer {
    const [buffer] = this.#spare.splice(index, 1);
    this.#bytes -= buffer.byteLength;
    return buffer;
  }
}
