// Runs in the page's worker.

import { createSynchronizer } from '../ccsds/index.js';
import { countedFromZero, invert } from '../codes/permutation.js';
import { parseCode, type ReadOptions, readSoftValues, streamSoftValues } from '../formats/index.js';
import { type Code, createDecoder, customCode, type DecodeResult, packBits } from '../index.js';
import { type FileSettings, identifyFile, type Source } from './identify-file.js';

export interface FrameRow extends Omit<DecodeResult, 'bits'> {
  frame: number;
  hex: string;
}

export interface FileOutcome {
  settings: FileSettings;
  notes: string[];
  /** The first frames. */
  rows: FrameRow[];
  frames: number;
  failures: number;
  /** Every frame, as `maxstar decode --json` prints them. */
  lines: Blob;
  /** What ended the decoding early, if anything did. */
  fault?: string;
}

const ROWS_SHOWN = 200;
const CHUNK_BYTES = 2 ** 20;

export async function decodeFile(
  files: readonly File[],
  tableFile: File | undefined,
  given: FileSettings,
  reading: ReadOptions,
): Promise<FileOutcome> {
  const description = files.find(({ name }) => name.endsWith('.sigmf-meta'));
  const [file, ...others] = files.filter((each) => each !== description);
  if (!file || others.length > 0)
    throw new Error('choose one file, or the .sigmf-meta and the data file of one recording');
  const notes = new Set<string>();
  const options = {
    ...reading,
    fileName: file.name,
    ...(description && { format: 'sigmf', metadata: await description.text() }),
  } as ReadOptions;
  const source: Source = (more) =>
    streamSoftValues(chunksOf(file), { ...options, onNote: ({ message }) => notes.add(message), ...more });
  const table = tableFile && (await tableOf(tableFile));

  // An identified sign describes the values as they were read, hard bits included.
  const { settings, rereading } = given.code
    ? { settings: given, rereading: { sign: given.sign } }
    : await identifyFile(source, options, table, given.scrambling);
  const outcome: FileOutcome = { settings, notes: [], rows: [], frames: 0, failures: 0, lines: new Blob() };
  const parts: Blob[] = [];
  try {
    for await (const results of decodeValues(codeOf(settings, table), settings, (more) =>
      source({ ...rereading, ...more }),
    )) {
      const rows = results.map(({ bits, ...rest }) => ({
        frame: outcome.frames++,
        hex: hexOf(bits.subarray(0, settings.transportBlockSize)),
        ...rest,
      }));
      outcome.failures += rows.filter((row) => row.crcPassed === false).length;
      outcome.rows.push(...rows.slice(0, ROWS_SHOWN - outcome.rows.length));
      parts.push(new Blob(rows.map((row) => `${JSON.stringify(row)}\n`)));
    }
  } catch (error) {
    if (outcome.frames === 0) throw error;
    outcome.fault = (error as Error).message;
  }
  return { ...outcome, notes: [...notes], lines: new Blob(parts) };
}

async function* decodeValues(code: Code, settings: FileSettings, source: Source): AsyncGenerator<DecodeResult[]> {
  const { crc, sign, layout, codedBits, rv, scrambling, randomizer } = settings;
  const common = { code, crc, agreement: true, ...(crc && ({ algorithm: 'adaptive', rescue: true } as const)) };
  if (!settings.sync) {
    const decoder = await createDecoder({ ...common, sign, layout, codedBits, rv, scrambling, randomizer });
    for await (const soft of source({ frameLength: decoder.frameLength })) yield decoder.decodeBatch(soft);
    return;
  }
  const [synchronizer, decoder] = [createSynchronizer({ code, randomizer }), await createDecoder(common)];
  for await (const piece of source({})) yield synchronizer.push(piece).map(({ soft }) => decoder.decode(soft));
  yield synchronizer.end().map(({ soft }) => decoder.decode(soft));
}

function codeOf({ code = '', rate, tail, inverse }: FileSettings, table: Uint32Array | undefined): Code {
  if (code !== 'custom' || !table) return parseCode(code, { rate, tail });
  return customCode({ interleaver: inverse ? invert(table) : table, rate, tail });
}

async function tableOf(file: File): Promise<Uint32Array> {
  const entries = readSoftValues(new Uint8Array(await file.arrayBuffer()), {
    fileName: file.name,
    values: 'raw',
    decimal: 'point',
  });
  return customCode({ interleaver: countedFromZero(entries) }).interleaver;
}

async function* chunksOf(file: File): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < file.size; at += CHUNK_BYTES)
    yield new Uint8Array(await file.slice(at, at + CHUNK_BYTES).arrayBuffer());
}

function hexOf(bits: Uint8Array): string {
  return Array.from(packBits(bits), (byte) => byte.toString(16).padStart(2, '0')).join('');
}
