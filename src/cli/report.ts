import { bytesOfBits } from '../codes/bits.js';
import { print } from './terminal.js';

export interface OutputFlags {
  json?: boolean;
  output?: 'hex' | 'bits' | 'bytes';
}

export interface Decoded {
  bits: Uint8Array;
  iterations: number;
  stoppedBy: string;
  crcPassed?: boolean;
  /** Further fields for --json. */
  details?: object;
}

/** Writes are gathered up to this size, or until the decoder has to wait for input. */
const FLUSH_BYTES = 2 ** 16;

/** Prints decoded frames and counts them. */
export class Report {
  frames = 0;
  failures = 0;
  readonly #flags: OutputFlags;
  #pending: Uint8Array[] = [];
  #pendingBytes = 0;

  constructor(flags: OutputFlags) {
    this.#flags = flags;
  }

  async add(frame: Decoded): Promise<void> {
    const text = this.#format(frame);
    this.frames++;
    if (frame.crcPassed === false) this.failures++;
    if (this.#pending.push(text) === 1) setImmediate(() => this.flush());
    this.#pendingBytes += text.length;
    if (this.#pendingBytes >= FLUSH_BYTES || process.stdout.writableNeedDrain) await this.flush();
  }

  flush(): Promise<void> {
    const data = Buffer.concat(this.#pending);
    [this.#pending, this.#pendingBytes] = [[], 0];
    return data.length > 0 ? print(data) : Promise.resolve();
  }

  #format({ bits, iterations, stoppedBy, crcPassed, details }: Decoded): Uint8Array {
    const { json, output } = this.#flags;
    if (output === 'bits') return Buffer.concat([bits.map((bit) => 48 + bit), Buffer.from('\n')]);
    const bytes = bytesOfBits(bits);
    if (output === 'bytes') return bytes;
    const hex = Buffer.from(bytes).toString('hex');
    return Buffer.from(
      `${json ? JSON.stringify({ frame: this.frames, hex, iterations, stoppedBy, crcPassed, ...details }) : hex}\n`,
    );
  }
}
