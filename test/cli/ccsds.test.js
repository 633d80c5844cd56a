import { once } from 'node:events';
import { expect, test } from 'vitest';
import { scratch } from '../support/cli.js';
import { describeVectors, vectorPath, vectors } from '../support/vectors.js';

const { run, start, read, write } = scratch();
const LINK = '--code ccsds:1784:1/4 --crc ccsds-16 --sync --randomizer short';
const PERIOD = 7280;
run(`encode ${LINK} --frames 5 --ebn0 2 -o whole.i8 --sent sent.hex`);
const [stream, sent] = [read('whole.i8', null), read('sent.hex').split(/(?<=\n)/)];

test('partial frames at the ends are a note', () => {
  write('cut.i8', stream.subarray(100, -200));
  expect(run(`decode cut.i8 ${LINK}`)).toMatchObject({
    status: 0,
    stdout: sent.slice(1, 4).join(''),
    stderr: expect.stringContaining(`the first ${PERIOD - 100} and the last ${PERIOD - 200} values`),
  });
});

test('frames can be marked, and failed ones left out', () => {
  write('hit.i8', Buffer.from(stream).fill(0, PERIOD + 200, 2 * PERIOD));
  const { status, stdout } = run(`decode hit.i8 ${LINK} --output bytes --attach-marker --skip-failed`, {
    encoding: 'hex',
  });
  expect([status, stdout]).toEqual([1, [0, 2, 3, 4].map((i) => `1acffc1d${sent[i].trim()}`).join('')]);
});

test('a live pipe gets each frame as it arrives', async () => {
  const child = start(`decode - --format i8 ${LINK}`);
  for (const [i, line] of sent.entries()) {
    child.stdin.write(stream.subarray(i * PERIOD, (i + 1) * PERIOD));
    expect(String(await once(child.stdout, 'data'))).toBe(line);
  }
  child.stdin.end();
  expect((await once(child, 'exit'))[0]).toBe(0);
});

test.each([
  ['1/4', '1/2', 'the marker is that of rate 1/4'],
  ['1/4', '1/3', 'the marker is that of rate 1/4'],
  ['1784', '8920', 'the block size is 1784'],
  ['short', 'long', 'the randomiser is short'],
  ['--crc ccsds-16 --sync --randomizer short', '--sync', 'the randomiser is short'],
  ['--sync', '', 'the codewords have markers'],
])('"%s" given as "%s" gets the right settings suggested', (right, wrong, finding) => {
  const flags = LINK.replace(right, wrong);
  for (const { status, stderr } of [
    run(`decode whole.i8 ${flags}`),
    run(`decode - --format i8 ${flags}`, { input: stream }),
  ]) {
    expect([status > 0, stderr]).toEqual([true, expect.stringContaining(finding)]);
    expect(stderr).toContain(LINK);
  }
});

describeVectors('outside vectors', () => {
  test('each recording of DSLWP-B gives the published frame, and is identified', () => {
    const { frame, recordings } = vectors('ccsds/air-dslwp-b');
    const flags = '--code ccsds:1784:1/4 --sign positive-is-one --randomizer short';
    for (const path of recordings.map(({ file }) => vectorPath(`ccsds/${file}`))) {
      expect(run(`decode ${path} ${flags}`)).toMatchObject({ status: 0, stdout: `${frame}\n`, stderr: '' });
      expect(run(`identify ${path}`).stdout).toContain(`${flags}\n`);
    }
  });

  test('every stream is identified, with a command that gives its frames', () => {
    const other = vectors('ccsds/ccsds-tc');
    for (const { file, frames } of [...vectors('ccsds/streams').streams, { ...other, frames: [other] }]) {
      const { command } = JSON.parse(run(`identify ${vectorPath(`ccsds/${file}`)} --json`).stdout);
      expect(run(command.replace('maxstar', ''))).toMatchObject({
        status: 0,
        stdout: frames.map(({ frame }) => `${frame}\n`).join(''),
      });
    }
  });
});
