import { join } from '../arrays.js';
import { FormatError, type ReadOptions, type Sink } from './options.js';
import { checkHeld, checkOrientation, MAX_HELD_VALUES, reverseAxes } from './orientation.js';

/** Collects a text's rows. It holds them back for as long as each column could turn out to be a frame. */
export class Table {
  readonly #options: ReadOptions;
  readonly #sink: Sink;
  readonly #held: Float64Array[] = [];
  #fresh: number[] = [];
  #rows = 0;
  /** NaN once the rows differ. */
  #width = 0;

  constructor(options: ReadOptions, sink: Sink) {
    this.#options = options;
    this.#sink = sink;
  }

  add(row: readonly number[], line: number): void {
    if (this.#rows++ === 0) this.#width = row.length;
    if (row.length !== this.#width) {
      if (this.#options.order === 'columns')
        throw new FormatError(`line ${line} has ${row.length} values, but the rows above have ${this.#width}`);
      this.#width = Number.NaN;
    }
    for (const value of row) this.#fresh.push(value);
  }

  /** Hands on what it can. */
  flush(): void {
    const { order, frameLength = 0 } = this.#options;
    if (this.#fresh.length > 0) this.#held.push(Float64Array.from(this.#fresh));
    this.#fresh = [];
    if (order === 'columns') {
      checkHeld(this.#rows * this.#width);
      return;
    }
    const mayBeColumns = this.#width > 1 && this.#width < frameLength && this.#rows <= frameLength;
    if (order || !mayBeColumns || this.#width * frameLength > MAX_HELD_VALUES / 8) this.#release();
  }

  end(): void {
    const { order, frameLength } = this.#options;
    if (!order && this.#width) checkOrientation(this.#rows, this.#width, frameLength);
    this.flush();
    if (order === 'columns' && this.#rows > 0)
      this.#held.push(reverseAxes(join(this.#held.splice(0)), [this.#rows, this.#width]));
    this.#release();
  }

  #release(): void {
    for (const values of this.#held.splice(0)) this.#sink(values);
  }
}
