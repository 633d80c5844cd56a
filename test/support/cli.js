import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist', 'cli.js');

/** A folder for one test file, with the command line running in it. Arguments are split at spaces. */
export function scratch() {
  const cwd = mkdtempSync(join(tmpdir(), 'maxstar-'));
  afterAll(() => rmSync(cwd, { recursive: true, force: true }));
  const argsOf = (line) => [CLI, ...line.split(' ').filter(Boolean)];
  return {
    cwd,
    path: (name) => join(cwd, name),
    read: (name, encoding = 'utf8') => readFileSync(join(cwd, name), encoding),
    write: (name, data) => writeFileSync(join(cwd, name), data),
    run: (line, options) =>
      spawnSync(process.execPath, argsOf(line), { cwd, encoding: 'utf8', maxBuffer: 2 ** 28, ...options }),
    start: (line) => spawn(process.execPath, argsOf(line), { cwd }),
  };
}
