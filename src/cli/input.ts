import { createReadStream, readFileSync } from 'node:fs';
import { formatOfName } from '../formats/detect.js';
import { type FileValues, FormatError, type ReadOptions, streamSoftValues } from '../formats/index.js';
import { INPUT_FLAGS, type InputFlags, pick } from './flags.js';
import { tell, UsageError } from './terminal.js';

const CHUNK_BYTES = 2 ** 19;

function openFile(file: string): AsyncIterable<Uint8Array> {
  if (file !== '-') return createReadStream(file, { highWaterMark: CHUNK_BYTES });
  if (process.stdin.isTTY) throw new UsageError('- reads standard input, but nothing is piped to it');
  return process.stdin;
}

/** The soft values of a file, or of standard input for `-`. A fault names the file. */
export async function* softValuesOf(
  file: string,
  flags: InputFlags,
  extra: Pick<ReadOptions, 'frameLength' | 'onNote'> = {},
): AsyncGenerator<FileValues> {
  const options: ReadOptions = {
    ...pick(flags, [...INPUT_FLAGS, 'sign']),
    fileName: file,
    onNote: (note) => tell(note.message),
    ...extra,
  };
  let path = file;
  const recording = /^(.*)\.sigmf-(?:data|meta)$/.exec(file);
  if (recording && (flags.format ?? formatOfName(file)) === 'sigmf') {
    options.metadata = readFileSync(`${recording[1]}.sigmf-meta`, 'utf8');
    path = `${recording[1]}.sigmf-data`;
  }
  try {
    yield* streamSoftValues(openFile(path), options);
  } catch (error) {
    throw error instanceof FormatError
      ? new FormatError(`${file === '-' ? 'standard input' : file}: ${error.message}`)
      : error;
  }
}

export async function readSmallFile(file: string, limit: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of openFile(file)) {
    length += chunk.length;
    if (length > limit) throw new UsageError(`${file} is larger than ${limit} bytes`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
