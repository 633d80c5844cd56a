import { join } from '../arrays.js';
import type { FileValues } from '../formats/index.js';
import { type TuningOptions, unpackBits } from '../index.js';
import { MAX_CODED_BITS } from '../transport/common.js';
import { createTransportDecoder, type TransportResult } from '../transport/lte/index.js';
import { type InputFlags, pick, type TransportFlags, tuningOf } from './flags.js';
import { softValuesOf } from './input.js';
import type { Decoded, Report } from './report.js';
import { UsageError } from './terminal.js';

type Flags = TransportFlags & TuningOptions & InputFlags & { harq?: boolean };

export async function decodeTransportBlocks(file: string, flags: Flags, report: Report): Promise<void> {
  const { transportBlock: size = 0, bitsPerSymbol, layers, rv = [0] } = flags;
  if (bitsPerSymbol === undefined) throw new UsageError('a transport block needs --bits-per-symbol');
  const receiver = await createTransportDecoder({
    transportBlockSize: size,
    ...pick(flags, ['softBufferBits']),
    ...tuningOf(flags),
  });
  const harq = flags.harq ? receiver.createHarqBuffer() : undefined;

  let count = 0;
  let combined: Decoded | undefined;
  try {
    for await (const soft of transmissionsOf(file, flags)) {
      const result = asFrame(receiver.decode(soft, { bitsPerSymbol, layers, rv: rv[count++ % rv.length], harq }), size);
      if (!harq) await report.add(result);
      else if (!combined?.crcPassed) combined = result;
    }
  } finally {
    if (combined) await report.add(combined);
  }
}

/** Without --coded-bits, the file is one transmission for each of --rv. */
async function* transmissionsOf(file: string, flags: Flags): AsyncGenerator<FileValues> {
  const { codedBits, rv = [0] } = flags;
  const pieces = softValuesOf(file, flags, { frameLength: codedBits });
  if (codedBits !== undefined) {
    for await (const piece of pieces) yield* split(piece, codedBits);
    return;
  }

  const held: FileValues[] = [];
  let total = 0;
  for await (const piece of pieces) {
    total += piece.length;
    if (total <= MAX_CODED_BITS) held.push(piece);
  }
  if (total > MAX_CODED_BITS || total % rv.length !== 0) {
    throw new UsageError(`say with --coded-bits how to divide the file's ${total} values`);
  }
  yield* split(join(held), total / rv.length);
}

function* split(values: FileValues, length: number): Generator<FileValues> {
  for (let at = 0; at < values.length; at += length) yield values.subarray(at, at + length);
}

function asFrame({ payload, crcPassed, blocks }: TransportResult, size: number): Decoded {
  const slowest = blocks.reduce((a, b) => (b.iterations > a.iterations ? b : a));
  return {
    bits: unpackBits(payload, size),
    iterations: slowest.iterations,
    stoppedBy: slowest.stoppedBy,
    crcPassed,
    details: { blocks },
  };
}
