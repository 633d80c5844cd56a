// The files in release-1ce0279/ were written by that commit, and must never be regenerated.

import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratch } from '../support/cli.js';

const { run, write, read } = scratch();

test.each([
  ['max-star', '--code lte:256 --crc lte-24a --ebn0 1,1.5'],
  ['narrow-shard', '--code cdma2000:378:1/4 --precision 8 --channel rayleigh --ebn0 2 --shard 2/2'],
])('the checkpoint %s opens whole, and carries on', (name, flags) => {
  const text = readFileSync(new URL(`release-1ce0279/${name}.json`, import.meta.url), 'utf8');
  const stored = JSON.parse(text);
  write(`${name}.json`, text);
  const simulate = (frames) =>
    run(`simulate ${flags} --frame-errors 0 --max-frames ${frames} --checkpoint ${name}.json --json`);

  expect(JSON.parse(simulate(200).stdout)).toEqual(stored);
  expect(simulate(600)).toMatchObject({ status: 0, stderr: expect.stringContaining('carrying on') });
  const { setup, points } = JSON.parse(read(`${name}.json`));
  expect(setup).toEqual(stored.setup);
  for (const [i, point] of points.entries()) {
    expect(point.frames).toBe(3 * stored.points[i].frames);
    expect(point.frameErrors).toBeGreaterThanOrEqual(stored.points[i].frameErrors);
  }
});
