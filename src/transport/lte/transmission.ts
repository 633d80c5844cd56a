import { checkChoice, checkInteger } from '../../checks.js';
import { badValue } from '../../errors.js';
import { MAX_CODED_BITS } from '../common.js';
import { type CircularBuffer, circularBuffer } from './circular-buffer.js';
import { bufferLength } from './rate-matching.js';
import type { Segment } from './segmentation.js';

export interface Transmission {
  /** Qm: 2 for QPSK, 4 for 16QAM, 6 for 64QAM, and so on. */
  bitsPerSymbol: number;
  /** NL: the layers that the block is on, or 2 for transmit diversity. Default 1. */
  layers?: number;
  /** The redundancy version, 0 (default) to 3. */
  rv?: number;
}

/** E of each of `blockCount` code blocks (TS 36.212, 5.1.4.1.2). `what` names `codedBits` for the caller. */
export function shareCodedBits(
  where: string,
  what: string,
  codedBits: number,
  transmission: Transmission,
  blockCount: number,
): number[] {
  const bitsPerSymbol = checkChoice(where, 'bitsPerSymbol', transmission.bitsPerSymbol, [1, 2, 4, 6, 8, 10]);
  const layers = checkInteger(where, 'layers', transmission.layers ?? 1, 1, 4);
  const unit = bitsPerSymbol * layers;
  checkInteger(where, what, codedBits, unit * blockCount, MAX_CODED_BITS);
  if (codedBits % unit !== 0) {
    throw badValue(
      where,
      `${what} must be a multiple of ${unit} (bitsPerSymbol ${bitsPerSymbol} times layers ${layers}), got ${codedBits}`,
    );
  }
  const units = codedBits / unit;
  const shorter = blockCount - (units % blockCount);
  return Array.from(
    { length: blockCount },
    (_, r) => unit * (r < shorter ? Math.floor : Math.ceil)(units / blockCount),
  );
}

/** The blocks share the soft buffer equally. */
export function buffersFor(where: string, segments: readonly Segment[], softBufferBits: number): CircularBuffer[] {
  return segments.map(({ blockSize, fillerBits }) =>
    circularBuffer(where, blockSize, fillerBits, bufferLength(blockSize, softBufferBits / segments.length)),
  );
}
