// Runs in the page's worker.

import { parseCode, type ReadOptions, streamSoftValues } from '../formats/index.js';
import { identify } from '../identify/index.js';
import { createDecoder, type DecoderOptions, packBits } from '../index.js';

export type FileSettings = { code?: string } & Pick<DecoderOptions, 'crc' | 'sign' | 'layout'>;

export interface FrameRow {
  frame: number;
  hex: string;
  iterations: number;
  stoppedBy: string;
  crcPassed?: boolean;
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
  given: FileSettings,
  reading: ReadOptions,
): Promise<FileOutcome> {
  const description = files.find(({ name }) => name.endsWith('.sigmf-meta'));
  const [file, ...others] = files.filter((each) => each !== description);
  if (!file || others.length > 0)
    throw new Error('choose one file, or the .sigmf-meta and .sigmf-data files of one recording');
  const notes = new Set<string>();
  const options: ReadOptions = {
    ...reading,
    fileName: file.name,
    metadata: await description?.text(),
    onNote: ({ message }) => notes.add(message),
  };

  const settings = given.code ? given : await identifyFile(file, options);
  const code = parseCode(settings.code as string);
  const decoder = await createDecoder({ ...settings, code });
  const outcome: FileOutcome = { settings, notes: [], rows: [], frames: 0, failures: 0, lines: new Blob() };
  const parts: Blob[] = [];
  try {
    // An identified sign describes the values as they were read, hard bits included.
    for await (const soft of streamSoftValues(chunksOf(file), {
      ...options,
      sign: given.code ? given.sign : undefined,
      frameLength: code.codedLength,
    })) {
      const rows = decoder
        .decodeBatch(soft)
        .map(({ bits, ...rest }) => ({ frame: outcome.frames++, hex: hexOf(packBits(bits)), ...rest }));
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

async function identifyFile(file: File, options: ReadOptions): Promise<FileSettings> {
  const [best] = await identify(streamSoftValues(chunksOf(file), options));
  if (!best?.fits) {
    throw new Error('no standard code fits its values. They may be noise, cut short, scrambled or rate matched');
  }
  return { code: best.code, crc: best.crc, sign: best.sign, layout: best.layout };
}

async function* chunksOf(file: File): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < file.size; at += CHUNK_BYTES)
    yield new Uint8Array(await file.slice(at, at + CHUNK_BYTES).arrayBuffer());
}

function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
