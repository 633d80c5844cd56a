import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratch } from '../support/cli.js';

const { run, start, read, write, path, cwd } = scratch();
const RUN = 'simulate --code lte:128 --ebn0 -0.5:0.5:1 --frame-errors 0 --max-frames 2001';
const whole = run(`${RUN} --json --workers 1`).stdout;

test('every form of output has the same counts, with any number of workers', () => {
  const { stdout } = run(`${RUN} --workers 3 -o a.csv -o a.json -o a.svg`);
  const { points } = JSON.parse(whole);
  expect(read('a.json')).toBe(whole);
  expect(points.map((point) => [point.ebn0Db, point.frames])).toEqual([-0.5, 0, 0.5, 1].map((level) => [level, 2001]));
  expect(stdout).toMatch(new RegExp(`\\n +1 +2001 +${points[3].frameErrors} `));
  expect(read('a.csv')).toContain(`\n1,2001,${points[3].frameErrors},${points[3].bitErrors},`);
  expect([read('a.svg').match(/<circle/g).length, read('a.svg').includes('NaN')]).toEqual([8, false]);
});

test('merged shards equal the whole run', () => {
  for (const index of [1, 2, 3]) run(`${RUN} --shard ${index}/3 --checkpoint s${index}.json`);
  expect(run('merge s3.json s1.json s2.json --json').stdout).toBe(whole);
  expect(run('merge s1.json s2.json')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('missing shard 3 of 3'),
  });
});

test('a checkpoint carries on to more frames, and is never overwritten by another run', () => {
  run(`${RUN.replace('2001', '777')} --checkpoint c.json`);
  expect(run(`${RUN} --checkpoint c.json --json`).stdout).toBe(whole);
  expect(run(`${RUN} --checkpoint c.json --seed 2`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('differ in seed'),
  });
  expect(read('c.json')).toBe(whole);
  write('notes.json', '{"mine": 1}');
  expect([run(`${RUN} --checkpoint notes.json`).status, read('notes.json')]).toEqual([2, '{"mine": 1}']);
});

test('Ctrl-C keeps what is done, and the same command finishes it', async () => {
  const long = 'simulate --code lte:1024 --ebn0 0.5 --frame-errors 0 --max-frames 60000 --json';
  const child = start(`${long} --workers 1`);
  await new Promise((resolve) => setTimeout(resolve, 1500));
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([130, null]);

  const checkpoint = readdirSync(cwd).find((name) => name.endsWith('.checkpoint.json'));
  expect(JSON.parse(read(checkpoint)).points[0].done).toBe(false);
  const resumed = run(long);
  expect([resumed.stderr, existsSync(path(checkpoint))]).toEqual([expect.stringContaining('carrying on'), false]);
  expect(resumed.stdout).toBe(run(long).stdout);
});
