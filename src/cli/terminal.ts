// Results go to standard output; messages go to standard error.

import { once } from 'node:events';

export const EXIT = { done: 0, failedCrc: 1, badInput: 2, interrupted: 130 } as const;

export class UsageError extends Error {}

/** Waits when the reader is slow, so that output does not pile up in memory. */
export async function print(data: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(data)) await once(process.stdout, 'drain');
}

export function tell(message: string): void {
  process.stderr.write(`maxstar: ${message}\n`);
}

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Columns are aligned to the right, except those in `textColumns`. */
export function table(rows: readonly (readonly string[])[], textColumns = 0): string {
  const widths = rows[0].map((_, c) => Math.max(...rows.map((row) => row[c].length)));
  const pad = (cell: string, c: number): string =>
    c < textColumns ? cell.padEnd(widths[c]) : cell.padStart(widths[c]);
  return rows.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}

export function shellWord(word: string): string {
  return /^[\w./:=@+,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** A file's name as an argument, which must not look like a flag. */
export function fileWord(file: string): string {
  return shellWord(/^-./.test(file) ? `./${file}` : file);
}
