import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import { checkInteger } from '../checks.js';
import { crcOverhead, resolveCrc } from '../codes/crc.js';
import { streamCount, streamPlace } from '../codes/puncturing.js';
import { checkSign } from '../decoder/options.js';
import { formatOfName } from '../formats/detect.js';
import { appendCrc, type DecoderOptions, encode, packBits, unpackBits } from '../index.js';
import { checkSeed } from '../sim/channel.js';
import { createChannel } from '../sim/index.js';
import { Random } from '../sim/random.js';
import { MAX_TRANSPORT_BITS } from '../transport/common.js';
import { encodeTransportBlock } from '../transport/lte/index.js';
import {
  addCodeFlags,
  addConventionFlags,
  addTransportFlags,
  type CodeFlags,
  choice,
  codeOf,
  number,
  refuseWithout,
  TRANSPORT_FLAGS,
  type TransportFlags,
} from './flags.js';
import { readSmallFile } from './input.js';
import { print, UsageError } from './terminal.js';
import { frameBytes, npyHeader, WRITTEN_FORMATS, type WrittenFormat } from './write-soft.js';

interface Flags extends CodeFlags, TransportFlags, Pick<DecoderOptions, 'sign' | 'layout'> {
  frames?: number;
  input?: 'bytes' | 'hex' | 'bits';
  ebn0?: number;
  channel?: 'awgn' | 'rayleigh';
  seed?: number;
  out?: string;
  sent?: string;
  format?: WrittenFormat;
  byteOrder?: 'little' | 'big';
}

/** From a payload to what `decode` should print, and to its transmissions. */
interface Encoder {
  payloadBits: number;
  codedLength: number;
  transmissions: number;
  encode(payload: Uint8Array): { sent: Uint8Array; coded: Uint8Array[] };
}

const MAX_PAYLOAD_BYTES = 2 ** 26;

export function defineEncode(program: Command): void {
  const command = program
    .command('encode')
    .description('make a test file, with or without noise')
    .argument('[payload]', 'the bits to send, or - for standard input; by default random ones');
  addTransportFlags(addCodeFlags(command))
    .optionsGroup('Payload and channel:')
    .option('--frames <n>', 'random frames to make, default 1', number)
    .addOption(
      choice('--input <form>', 'of the payload file, default bytes; in bytes and hex each frame starts on a new byte', [
        'bytes',
        'hex',
        'bits',
      ]),
    )
    .option('--ebn0 <dB>', 'add noise; without it the values are +1 and -1', number)
    .addOption(choice('--channel <kind>', 'default awgn', ['awgn', 'rayleigh']))
    .option('--seed <n>', 'default 1', number)
    .optionsGroup('Output:')
    .option('-o, --out <file>', 'by default standard output')
    .option('--sent <file>', 'also write what a correct decode prints')
    .addOption(choice('--format <format>', 'by default from the extension, or text', WRITTEN_FORMATS))
    .addOption(choice('--byte-order <order>', 'of raw files, default little', ['little', 'big']));
  addConventionFlags(command).action(run);
}

async function run(file: string | undefined, flags: Flags): Promise<void> {
  refuseWithout(flags, 'transportBlock', TRANSPORT_FLAGS);
  refuseWithout(flags, 'ebn0', ['channel']);
  const format = outputFormat(flags);
  const encoder = flags.transportBlock === undefined ? frameEncoder(flags) : transportEncoder(flags);
  const { payloadBits, codedLength } = encoder;
  const { count, payload } = await payloads(file, flags, payloadBits);
  const { ebn0, channel: fading, seed } = flags;
  const rate = payloadBits / codedLength;
  const channel = ebn0 === undefined ? undefined : createChannel({ ebn0Db: ebn0, rate, channel: fading, seed });
  const meanRatio = ebn0 === undefined ? 0 : 4 * rate * 10 ** (ebn0 / 10);
  const level = channel ? Math.sqrt(meanRatio ** 2 + 2 * meanRatio) : 1;
  const sign = format === 'bits' ? 1 : checkSign('encode', flags.sign);
  // Any mistake in the flags shows here, before a file is overwritten.
  encoder.encode(new Uint8Array(payloadBits));

  const [out, sent] = [flags.out, flags.sent].map((path) =>
    path === undefined || path === '-' ? undefined : openSync(path, 'w'),
  );
  const write = async (bytes: Uint8Array): Promise<void> =>
    out === undefined ? print(bytes) : writeFileSync(out, bytes);
  if (format === 'npy') await write(npyHeader(count * encoder.transmissions, codedLength));
  for (let i = 0; i < count; i++) {
    const frame = encoder.encode(payload(i));
    if (sent !== undefined) writeFileSync(sent, `${Buffer.from(packBits(frame.sent)).toString('hex')}\n`);
    for (const coded of frame.coded) {
      const values = channel ? channel.transmit(coded) : new Float32Array(coded).map((bit) => 1 - 2 * bit);
      await write(
        frameBytes(sign > 0 ? values : values.map((value) => -value), format, level, flags.byteOrder === 'big'),
      );
    }
  }
  for (const handle of [out, sent]) if (handle !== undefined) closeSync(handle);
}

function outputFormat({ format, out = '-' }: Flags): WrittenFormat {
  const chosen = format ?? (out === '-' ? 'text' : formatOfName(out));
  if (!WRITTEN_FORMATS.includes(chosen as WrittenFormat))
    throw new UsageError(`say with --format what to write to ${out}: ${WRITTEN_FORMATS.join(', ')}`);
  return chosen as WrittenFormat;
}

function frameEncoder(flags: Flags): Encoder {
  const code = codeOf(flags);
  const { crc } = flags;
  const streams = flags.layout === 'streams' ? streamCount(code) : 1;
  if (!streams) throw new UsageError(`${code.name} has no streams of equal length`);
  return {
    payloadBits: checkInteger(
      'encode',
      'the payload',
      code.blockSize - (crc ? crcOverhead(resolveCrc('encode', crc)) : 0),
      1,
      code.blockSize,
    ),
    codedLength: code.codedLength,
    transmissions: 1,
    encode(payload) {
      const sent = crc ? appendCrc(payload, crc) : payload;
      const coded = encode(code, sent);
      return { sent, coded: [streams > 1 ? coded.map((_, i) => coded[streamPlace(i, coded.length, streams)]) : coded] };
    },
  };
}

function transportEncoder({
  transportBlock,
  bitsPerSymbol,
  codedBits,
  layers,
  softBufferBits,
  rv = [0],
}: Flags): Encoder {
  if (bitsPerSymbol === undefined || codedBits === undefined)
    throw new UsageError('a transport block needs --bits-per-symbol and --coded-bits');
  const transportBlockSize = checkInteger('encode', '--transport-block', transportBlock, 1, MAX_TRANSPORT_BITS);
  const options = { transportBlockSize, bitsPerSymbol, codedBits, layers, softBufferBits };
  return {
    payloadBits: transportBlockSize,
    codedLength: codedBits,
    transmissions: rv.length,
    encode: (sent) => ({
      sent,
      coded: rv.map((version) => encodeTransportBlock(packBits(sent), { ...options, rv: version })),
    }),
  };
}

async function payloads(
  file: string | undefined,
  flags: Flags,
  length: number,
): Promise<{ count: number; payload(index: number): Uint8Array }> {
  if (file === undefined) {
    const random = new Random(checkSeed('encode', flags.seed), 1);
    return {
      count: checkInteger('encode', '--frames', flags.frames ?? 1, 1, Number.MAX_SAFE_INTEGER),
      payload: () => random.bits(length),
    };
  }
  if (flags.frames !== undefined)
    throw new UsageError('--frames is for random payloads; a payload file sets the count itself');

  const bits = bitsOf(await readSmallFile(file, MAX_PAYLOAD_BYTES), flags.input ?? 'bytes', file);
  const stride = flags.input === 'bits' ? length : 8 * Math.ceil(length / 8);
  if (bits.length === 0 || bits.length % stride !== 0)
    throw new UsageError(`${file} has ${bits.length} bits, and each frame takes ${stride}`);
  return { count: bits.length / stride, payload: (i) => bits.subarray(i * stride, i * stride + length) };
}

function bitsOf(bytes: Buffer, form: NonNullable<Flags['input']>, file: string): Uint8Array {
  if (form === 'bytes') return unpackBits(bytes);
  const text = bytes.toString().replace(/\s/g, '');
  if (form === 'bits' && !/[^01]/.test(text)) return Buffer.from(text).map((character) => character - 48);
  if (form === 'hex' && !/[^\da-f]/i.test(text) && text.length % 2 === 0) return unpackBits(Buffer.from(text, 'hex'));
  throw new UsageError(`${file} must hold only ${form === 'hex' ? 'pairs of hexadecimal digits' : '0 and 1'}`);
}
