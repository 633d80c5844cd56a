import { availableParallelism } from 'node:os';
import { type Command, Option } from 'commander';
import { checkInteger } from '../checks.js';
import { TUNING_OPTIONS } from '../decoder/options.js';
import { createDecoder, type DecoderOptions, type TuningOptions } from '../index.js';
import { createPool } from '../pool/node.js';
import { decodeTcp2, type Tcp2Flags } from './decode-tcp2.js';
import { decodeTransportBlocks } from './decode-transport.js';
import {
  addCodeFlags,
  addConventionFlags,
  addInputFlags,
  addTransportFlags,
  addTuningFlags,
  type CodeFlags,
  choice,
  codeOf,
  type InputFlags,
  number,
  pick,
  refuseWithout,
  TRANSPORT_FLAGS,
  type TransportFlags,
  tuningOf,
} from './flags.js';
import { softValuesOf } from './input.js';
import { type OutputFlags, Report } from './report.js';
import { EXIT, shellWord, tell } from './terminal.js';

type Flags = CodeFlags &
  TuningOptions &
  InputFlags &
  OutputFlags &
  TransportFlags &
  Tcp2Flags &
  Pick<DecoderOptions, 'layout'> & { workers?: number; harq?: boolean };

/** Starting workers takes about as long as decoding this many bits, so a shorter input does without. */
const BITS_BEFORE_WORKERS = 4_000_000;

export function defineDecode(program: Command): void {
  const command = program
    .command('decode')
    .description('decode the frames in a file')
    .argument('<file>', 'soft values, or - for standard input');
  addCodeFlags(command);
  addConventionFlags(addInputFlags(command));
  addTuningFlags(command).option(
    '--workers <n>',
    'by default every core, once the input is long enough; 0 for none',
    number,
  );
  addTransportFlags(command).option('--harq', 'the transmissions are all of one block: combine them');
  command
    .optionsGroup('TCP2 memory images, where <file> holds the symbol words:')
    .addOption(
      new Option('--tcp2 <file>', 'the 16 configuration words').conflicts([
        'code',
        'interleaver',
        'transportBlock',
        'layout',
        'format',
        ...TUNING_OPTIONS,
      ]),
    )
    .option('--table <file>', 'the interleaver table')
    .option('--packed-table', 'ENDIAN_INTR is 0: a big-endian table is packed in 32-bit words')
    .optionsGroup('Output:')
    .addOption(
      choice('--output <form>', 'a line of hex (default) or of bits for each frame, or packed bytes', [
        'hex',
        'bits',
        'bytes',
      ]),
    )
    .addOption(new Option('--json', 'a line of JSON for each frame').conflicts('output'))
    .action(decode);
}

async function decode(file: string, flags: Flags): Promise<void> {
  refuseWithout(flags, 'transportBlock', [...TRANSPORT_FLAGS, 'harq']);
  refuseWithout(flags, 'tcp2', ['table', 'packedTable']);
  const report = new Report(flags);
  const isPlain = flags.tcp2 === undefined && flags.transportBlock === undefined;
  const advice = `\`maxstar identify ${shellWord(file)}\` looks for the settings that decode it`;
  try {
    if (isPlain) await decodeFrames(file, flags, report, advice);
    else await (flags.tcp2 === undefined ? decodeTransportBlocks : decodeTcp2)(file, flags, report);
  } catch (error) {
    const isWrongLength = error instanceof Error && /left over|a frame needs/.test(error.message);
    if (isPlain && isWrongLength) error.message += `\nIf the file is whole, the code is wrong: ${advice}`;
    throw error;
  } finally {
    await report.flush();
  }
  if (report.failures === 0) return;
  tell(`the CRC failed in ${report.failures} of ${report.frames} frames${isPlain ? `; ${advice}` : ''}`);
  process.exitCode = EXIT.failedCrc;
}

async function decodeFrames(file: string, flags: Flags, report: Report, advice: string): Promise<void> {
  const options = { code: codeOf(flags, `; ${advice}`), ...pick(flags, ['crc', 'layout']), ...tuningOf(flags) };
  const cores = availableParallelism();
  const workers = checkInteger('decode', '--workers', flags.workers ?? (cores > 1 ? cores : 0), 0, 1024);
  const decoder = await createDecoder(options);
  const pieces = softValuesOf(file, flags, { frameLength: options.code.codedLength });

  while (workers === 0 || report.frames * options.code.blockSize < BITS_BEFORE_WORKERS) {
    const piece = await pieces.next();
    if (piece.done) return;
    for (const result of decoder.decodeBatch(piece.value)) await report.add(result);
  }
  const pool = await createPool({ workers });
  try {
    for await (const result of (await pool.createDecoder(options)).decodeStream(pieces)) await report.add(result);
  } finally {
    await pool.close();
  }
}
