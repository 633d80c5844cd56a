import { spawnSync } from 'node:child_process';
import { chmodSync, linkSync, lstatSync, mkdirSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLI, scratch } from '../support/cli.js';
import { npy } from '../support/soft-files.js';

const { run, read, write, path } = scratch();
const SIMULATE = 'simulate --code lte:40 --ebn0 1 --max-frames 50 --workers 0';
const KEPT = ['payload.txt', 'old.txt', 'locked.txt'];
for (const name of KEPT) write(name, 'hello');
chmodSync(path('locked.txt'), 0o444);
symlinkSync('payload.txt', path('link.txt'));
linkSync(path('payload.txt'), path('twin.txt'));
mkdirSync(path('folder.txt'));

test.each([
  ['encode payload.txt --code lte:40 -o payload.txt', 'is also an input'],
  ['encode payload.txt --code lte:40 -o link.txt', 'is also an input'],
  ['encode payload.txt --code lte:40 --sent twin.txt', 'is also an input'],
  ['encode --code lte:40 -o new.txt --sent ./new.txt', 'two outputs'],
  ['encode --code lte:40 -o old.txt --sent missing/a.txt', 'folder that is missing'],
  ['encode --code lte:41 -o old.txt', 'not an LTE block size'],
  ['encode --code lte:40 --sent -', 'give -o a file'],
  [`${SIMULATE} -o folder.txt`, 'is a folder'],
  [`${SIMULATE} -o locked.txt`, 'is read-only'],
  [`${SIMULATE} -o old.txt/a.txt`, 'folder that is missing'],
  ['merge old.txt -o old.txt', 'is also an input'],
])('maxstar %s is refused before any work', (line, message) => {
  expect(run(line)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(KEPT.map((name) => read(name))).toEqual(KEPT.map(() => 'hello'));
});

test('--sent - prints what was sent', () => {
  expect(run('encode payload.txt --code lte:40 -o a.f32 --sent -').stdout).toBe('68656c6c6f\n');
});

test('results go through a symbolic link, which stays', () => {
  symlinkSync('target.txt', path('result.txt'));
  const { stdout } = run(`${SIMULATE} -o result.txt`);
  expect([lstatSync(path('result.txt')).isSymbolicLink(), read('target.txt')]).toEqual([true, stdout]);
  expect(run(SIMULATE.replace('workers 0', 'workers 1')).stdout).toBe(stdout);
});

test('a NumPy payload is its bits, not its header', () => {
  write('bits.npy', npy('|b1', [40], Buffer.alloc(40, 1)));
  write('numbers.npy', npy('|i1', [40], Buffer.alloc(40, 7)));
  expect(run('encode bits.npy --code lte:40 -o b.f32 --sent -').stdout).toBe('ffffffffff\n');
  expect(run('encode numbers.npy --code lte:40')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('must hold bits'),
  });
});

test.runIf(process.platform === 'linux' && process.arch === 'x64')(
  'a limit on the address space is named, with its remedy',
  () => {
    run('encode --code lte:40 -o c.f32');
    const script = `ulimit -v 4000000; exec "$0" "$1" decode "$2" --code lte:40`;
    const { status, stderr } = spawnSync('bash', ['-c', script, process.execPath, CLI, path('c.f32')], {
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/ulimit -v.*--disable-wasm-trap-handler/)]);
  },
);
