// The flags that several commands share, and how they become the library's options.

import { readFileSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { CRC_CATALOGUE } from '../codes/crc.js';
import { TUNING_OPTIONS } from '../decoder/options.js';
import { parseCode, type ReadOptions, readSoftValues } from '../formats/index.js';
import { FORMATS } from '../formats/options.js';
import {
  type Code,
  type CrcDescription,
  type CrcName,
  type CustomCodeOptions,
  customCode,
  type TuningOptions,
} from '../index.js';
import { flagOf, UsageError } from './terminal.js';

export function number(text: string): number {
  const value = text.trim() === '' ? Number.NaN : Number(text);
  if (Number.isNaN(value)) throw new InvalidArgumentError('It must be a number.');
  return value;
}

export function numbers(text: string): number[] {
  return text.split(',').map(number);
}

export function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices);
}

/** Those of `names` that were given. */
export function pick<T extends object, Name extends keyof T>(flags: T, names: readonly Name[]): Pick<T, Name> {
  return Object.fromEntries(
    names.filter((name) => flags[name] !== undefined).map((name) => [name, flags[name]]),
  ) as Pick<T, Name>;
}

export interface CodeFlags extends Pick<CustomCodeOptions, 'rate' | 'puncturing' | 'tail'> {
  code?: string;
  interleaver?: string;
  crc?: CrcName | CrcDescription;
}

export function addCodeFlags(command: Command): Command {
  return command
    .optionsGroup('Code:')
    .addOption(
      new Option('--code <name>', 'lte:6144, umts:5114, cdma2000:378:1/4 or evdo:1018:1/5').conflicts([
        'interleaver',
        'rate',
        'puncturing',
        'tail',
      ]),
    )
    .option('--interleaver <file>', 'a code of your own: its table, counted from 0, as text or .npy')
    .option('--rate <rate>', 'with --interleaver: 1/2, 1/3, 1/4, 1/5 or 3/4')
    .option('--puncturing <steps>', `with --interleaver: the symbols of each step, like "X Y0; X Y0'"`, (text) =>
      text.split(';'),
    )
    .option('--tail <symbols>', 'with --interleaver: the symbols of a tail step, like "X X Y0"')
    .option(
      '--crc <crc>',
      `${Object.keys(CRC_CATALOGUE).join(', ')}; or fields, like width=16,polynomial=0x1021`,
      parseCrc,
    );
}

function parseCrc(text: string): CrcName | CrcDescription {
  if (!text.includes('=')) return text.toLowerCase() as CrcName;
  const fields = text.split(',').map((field) => field.split('=').map((part) => part.trim()));
  return Object.fromEntries(
    fields.map(([name, value = '']) => [name, name === 'parityOrder' ? value : number(value)]),
  ) as unknown as CrcDescription;
}

export function codeOf(flags: CodeFlags, advice = ''): Code {
  if (flags.code !== undefined) return parseCode(flags.code);
  if (flags.interleaver === undefined)
    throw new UsageError(`say which code it is, for example --code lte:6144${advice}`);
  const interleaver = readSoftValues(readFileSync(flags.interleaver), {
    fileName: flags.interleaver,
    values: 'raw',
    decimal: 'point',
  });
  return customCode({ interleaver, ...pick(flags, ['rate', 'puncturing', 'tail']) });
}

export function addTuningFlags(command: Command): Command {
  return command
    .optionsGroup('Decoder:')
    .addOption(choice('--algorithm <name>', 'default max-star', ['max-star', 'max-log']))
    .option('--precision <bits>', '16 (default), or 8 for the fastest max-log', number)
    .option('--max-iterations <n>', '1 to 32, default 8', number)
    .option('--min-iterations <n>', 'default 1', number)
    .option('--crc-passes <n>', 'consecutive passes that stop the decoder, default 1', number)
    .option('--snr-threshold <ratio>', "stop on the extrinsics' mean and variance, 1 to 100", number)
    .option('--stop-when-stable', 'stop when an iteration changes no decision')
    .option('--extrinsic-scale <factors>', 'one factor, or one for each pass with commas between', (text) =>
      text.includes(',') ? numbers(text) : number(text),
    )
    .option('--scale <value>', 'the input that stands for a log-likelihood ratio of 1, default auto', (text) =>
      text === 'auto' ? text : number(text),
    )
    .addOption(choice('--backend <name>', 'js is the slow reference decoder', ['wasm', 'js']));
}

export function tuningOf(flags: TuningOptions): TuningOptions {
  return pick(flags, TUNING_OPTIONS);
}

export function addConventionFlags(command: Command): Command {
  return command
    .addOption(choice('--sign <meaning>', 'default positive-is-zero', ['positive-is-zero', 'positive-is-one']))
    .addOption(choice('--layout <layout>', 'streams: whole streams one after another', ['interleaved', 'streams']));
}

export const INPUT_FLAGS = ['format', 'byteOrder', 'values', 'decimal', 'column', 'order', 'wordType'] as const;

export type InputFlags = Pick<ReadOptions, (typeof INPUT_FLAGS)[number] | 'sign'>;

export function addInputFlags(command: Command): Command {
  return command
    .optionsGroup('Input:')
    .addOption(choice('--format <format>', 'by default from the extension or the content', FORMATS))
    .addOption(choice('--byte-order <order>', 'of raw files and memory images, default little', ['little', 'big']))
    .addOption(choice('--values <kind>', 'by default soft, unless all are 0 or 1', ['soft', 'bits', 'inverted-bits']))
    .addOption(choice('--decimal <separator>', 'in text', ['point', 'comma']))
    .option('--column <name-or-number>', 'read one column of a table; the first is 1', (text) =>
      /^\d+$/.test(text) ? Number(text) : text,
    )
    .addOption(choice('--order <order>', 'columns: each column of a table is a frame', ['rows', 'columns']))
    .addOption(choice('--word-type <type>', "what a .dat file's hexadecimal words hold", ['i8', 'i16', 'i32', 'f32']));
}

export interface TransportFlags {
  transportBlock?: number;
  bitsPerSymbol?: number;
  layers?: number;
  rv?: number[];
  codedBits?: number;
  softBufferBits?: number;
}

export const TRANSPORT_FLAGS = ['bitsPerSymbol', 'layers', 'rv', 'codedBits', 'softBufferBits'] as const;

export function addTransportFlags(command: Command): Command {
  return command
    .optionsGroup('LTE transport blocks:')
    .addOption(
      new Option('--transport-block <bits>', 'the transport block size')
        .argParser(number)
        .conflicts(['code', 'interleaver', 'crc', 'layout']),
    )
    .option('--bits-per-symbol <n>', '2, 4, 6 or 8', number)
    .option('--layers <n>', 'default 1; 2 for transmit diversity', number)
    .option('--rv <list>', 'the redundancy version, or one for each transmission in turn; default 0', numbers)
    .option('--coded-bits <n>', 'the soft values of one transmission (G)', number)
    .option('--soft-buffer-bits <n>', 'a limited soft buffer (NIR)', number);
}

/** A flag that would be ignored is a mistake. */
export function refuseWithout<T extends object>(
  flags: T,
  needed: keyof T & string,
  dependents: readonly (keyof T & string)[],
): void {
  const stray = flags[needed] === undefined && dependents.find((name) => flags[name] !== undefined);
  if (stray) throw new UsageError(`${flagOf(stray)} goes with ${flagOf(needed)}`);
}
