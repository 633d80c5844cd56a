import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { lte, packBits } from '#src/index.js';
import { genIc, packTable, tableToBytes, wordsToBytes } from '#src/tcp2/index.js';
import { scratch } from '../support/cli.js';
import { noise, noisyFrames, randomPermutation } from '../support/frames.js';
import { softFiles } from '../support/soft-files.js';
import { chipFrame } from '../support/tcp2.js';

const { run, start, read, write } = scratch();
const hexOf = (bits) => Buffer.from(packBits(bits)).toString('hex');
const { soft, sent } = noisyFrames(lte(40), { frames: 4, ebn0Db: 4, crc: 'lte-24a' });
const values = Array.from(soft, (value) => Math.round(value * 8));
const expected = sent.map((bits) => `${hexOf(bits)}\n`).join('');
const CODE = '--code lte:40 --crc lte-24a';
write('good.i8', Int8Array.from(values));

test('every format gives the same bits', () => {
  const flagsOf = ({ fileName: _, metadata: __, ...options }) =>
    Object.entries(options)
      .map(([name, value]) => `--${name.replace(/[A-Z]/, '-$&').toLowerCase()} ${value === true ? '' : value}`)
      .join(' ');
  for (const { name, bytes, options } of softFiles(values, 132)) {
    write(name, bytes);
    if (options.metadata) write(name.replace('-data', '-meta'), options.metadata);
    expect(run(`decode ${name} ${CODE} ${flagsOf(options)}`), name).toMatchObject({ stdout: expected, status: 0 });
  }
  expect(run(`decode a.sigmf-meta ${CODE}`).stdout).toBe(expected);
});

test('the forms of output', () => {
  const [first] = run(`decode good.i8 ${CODE} --json`).stdout.split('\n');
  expect(JSON.parse(first)).toEqual({
    frame: 0,
    hex: hexOf(sent[0]),
    iterations: expect.any(Number),
    stoppedBy: 'crc',
    crcPassed: true,
    agreement: expect.closeTo(0.95, 1),
  });
  expect(run(`decode good.i8 ${CODE} --output bits`).stdout).toBe(sent.map((bits) => `${bits.join('')}\n`).join(''));
  expect(run(`decode good.i8 ${CODE} --output bytes`, { encoding: 'hex' }).stdout).toBe(expected.replaceAll('\n', ''));
  expect(
    run(`decode good.i8 ${CODE} --json --algorithm max-log --min-iterations 5 --extrinsic-scale 0.7`).stdout,
  ).toContain('"iterations":5');
});

test('a truncated file decodes its whole frames, then fails', () => {
  const result = run(`decode - ${CODE} --format i8`, { input: Int8Array.from(values.slice(0, 300)) });
  expect(result).toMatchObject({
    stdout: expected.slice(0, 22),
    status: 2,
    stderr: expect.stringContaining('36 values are left over after 2 whole frames of 132'),
  });
});

test.each([
  ['decode missing.f32 --code lte:40', 'missing.f32: no such file'],
  ['decode good.i8', 'say which code it is'],
  ['decode good.i8 --code lte:41', 'the nearest are 40 and 48'],
  ['decode good.i8 --code lte:40 --max-iterations 99', '--max-iterations must be an integer from 1 to 32'],
  ['decode good.i8 --code lte:40 --algoritm max-log', 'Did you mean --algorithm?'],
  ['decode good.i8 --code lte:40 --rv 2', '--rv goes with --transport-block'],
  ['decode good.i8 --code lte:6144', 'maxstar identify good.i8'],
  ['decode - --code lte:40', 'say --format f32'],
  ['encode --code lte:40 -o x.wav', 'say with --format'],
  ['simulate --code lte:40 --ebn0 0:1', 'start:step:stop'],
  ['', 'Usage: maxstar'],
])('maxstar %s is refused', (line, message) => {
  expect(run(line, { input: Int8Array.from(values) })).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

describe('encode', () => {
  test.each(['f32', 'f64', 'i8', 'i16', 'i32', 'u8', 'npy', 'txt', 'bits'])('writes .%s', (extension) => {
    const flags = '--code cdma2000:378:1/4 --crc cdma2000-16 --sign positive-is-one --layout streams --byte-order big';
    expect(run(`encode ${flags} --frames 4 --ebn0 4.5 -o out.${extension} --sent sent.hex`).status).toBe(0);
    expect(run(`decode out.${extension} ${flags}`)).toMatchObject({ stdout: read('sent.hex'), status: 0 });
  });

  test('takes a payload, an interleaver file and a CRC of its own', () => {
    write('table.txt', randomPermutation(64).join('\n'));
    const flags = '--interleaver table.txt --rate 1/2 --crc width=16,polynomial=0x1021,init=0xffff';
    const { stdout } = run(`encode - ${flags} --ebn0 6`, { input: 'maxsta' });
    expect(run(`decode - ${flags} --output bytes`, { input: stdout }).stdout.slice(0, 6)).toBe('maxsta');
  });
});

test('transport blocks, alone and combined', () => {
  const block = '--transport-block 7000 --bits-per-symbol 4 --rv 0,2';
  run(`encode ${block} --coded-bits 9000 --ebn0 0.5 -o block.f32 --sent block.hex`);
  expect(run(`decode block.f32 ${block} --coded-bits 9000`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('failed in 2 of 2'),
  });
  expect(run(`decode block.f32 ${block} --harq`)).toMatchObject({ status: 0, stdout: read('block.hex') });
});

test('TCP2 images in either byte order, as binary and as dumps', () => {
  const { standalone, bits } = chipFrame({ standard: '3GPP', rate: '1/3', frameLen: 200, outputOrder: 1 }, 3);
  const { params, tail, sysPar, interleaver } = standalone;
  const done = { status: 0, stdout: `${hexOf(bits)}\n` };
  for (const [image, flags] of [
    [{}, ''],
    [{ byteOrder: 'big', endianIntr: 0 }, '--byte-order big --packed-table'],
    [{ byteOrder: 'big' }, '--byte-order big'],
  ]) {
    write('ic.bin', wordsToBytes(genIc(params, tail), image));
    write('x.bin', wordsToBytes(sysPar, image));
    write('t.bin', tableToBytes(interleaver, image));
    expect(run(`decode x.bin --tcp2 ic.bin --table t.bin ${flags}`)).toMatchObject(done);
  }
  expect(run('decode x.bin --tcp2 ic.bin --table t.bin').stderr).toContain('say --byte-order big');

  for (const [name, words] of Object.entries({ ic: genIc(params, tail), x: sysPar, t: packTable(interleaver) })) {
    write(
      `${name}.dat`,
      `1651 1 0 0 ${words.length.toString(16)}\n${Array.from(words, (word) => `0x${word.toString(16).padStart(8, '0')}\n`).join('')}`,
    );
  }
  expect(run('decode x.dat --tcp2 ic.dat --table t.dat')).toMatchObject(done);
});

describe('identify', () => {
  test.each([
    ['lost.f32', '--sign positive-is-one --layout streams'],
    ['lost.csv', ''],
  ])('prints the command that decodes %s', (name, flags) => {
    run(`encode --code lte:6144 --crc lte-24b --ebn0 1 ${flags} -o ${name} --sent lost.hex`);
    const failed = run(`decode ${name} --code lte:6144 --crc lte-24a`);
    expect(failed).toMatchObject({ status: 1, stderr: expect.stringContaining(`maxstar identify ${name}`) });
    const command = run(`identify ${name}`).stdout.trim().split('\n').at(-1);
    expect(command).toBe(`maxstar decode ${name} --code lte:6144 --crc lte-24b ${flags}`.trim());
    expect(run(command.slice(8))).toMatchObject({ status: 0, stdout: read('lost.hex') });
  });

  test('knows inverted hard bits', () => {
    run('encode --code umts:200 --crc umts-16 -o hard.bits --sent hard.hex');
    write(
      'inverted.txt',
      read('hard.bits').replace(/\d/g, (bit) => 1 - bit),
    );
    expect(run(JSON.parse(run('identify inverted.txt --json').stdout).command.slice(8)).stdout).toBe(read('hard.hex'));
  });

  test('says that nothing fits noise', () => {
    write('noise.f32', noise(3084));
    expect(run('identify noise.f32')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('nothing fits'),
    });
  });
});

describe('streams', () => {
  const LONG = '--code lte:6144 --crc lte-24b';
  run(`encode ${LONG} --ebn0 2 --frames 1200 -o long.i8 --sent long.hex`);

  test('workers keep the order, and a fault comes after every good frame', () => {
    const input = Buffer.concat([read('long.i8', null), Buffer.of(1)]);
    const { stdout, stderr } = run(`decode - --format i8 ${LONG} --workers 2`, { input });
    expect([stdout === read('long.hex'), stderr]).toEqual([
      true,
      expect.stringContaining('left over after 1200 whole frames'),
    ]);
  });

  test.each([
    ['--format i8', Int8Array.from(values.slice(0, 132))],
    ['', `${values.slice(0, 132).join('\n')}\n`],
  ])('a live pipe gets each frame as it is complete (%s)', async (flags, data) => {
    const child = start(`decode - ${CODE} ${flags}`);
    child.stdin.write(typeof data === 'string' ? data : Buffer.from(data.buffer));
    expect(String(await once(child.stdout, 'data'))).toBe(expected.slice(0, 11));
    child.stdin.end();
    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  test.each([`decode long.i8 ${LONG}`, `encode ${LONG} --frames 100000`])(
    'a closed pipe ends %s quietly',
    async (line) => {
      const child = start(line);
      let messages = '';
      child.stderr.on('data', (data) => {
        messages += data;
      });
      await once(child.stdout, 'data');
      child.stdout.destroy();
      expect([await once(child, 'close'), messages]).toEqual([[0, null], '']);
    },
  );
});

test('bench corrects its frames', () => {
  const { decoders, tcp2 } = JSON.parse(run('bench --json').stdout);
  expect(decoders.map((row) => row.frames > 2000 && row.errorsAfter < row.errorsBefore / 10_000)).toEqual([
    true,
    true,
    true,
    true,
  ]);
  expect(tcp2.bitErrors).toBeLessThan(20);
});

test('one-sided values are refused, and zeros and frames that are no codewords get a warning', () => {
  run('encode --code lte:104 --ebn0 6 --frames 2 -o signed.txt');
  write(
    'offset.txt',
    read('signed.txt').replace(/-?[\d.]+/g, (value) => Number(value) + 50),
  );
  write('zeros.i8', Buffer.alloc(324, 9));
  expect(run('decode offset.txt --code lte:104')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('--offset'),
  });
  expect(run('decode offset.txt --code lte:104 --offset 50').stdout).toBe(
    run('decode signed.txt --code lte:104').stdout,
  );
  expect(run('decode zeros.i8 --code lte:104').stderr).toContain('every frame is all zeros');
  expect(run('decode signed.txt --code lte:104 --layout streams').stderr).toContain('no codewords');
});

test('--output soft has the signs of the bits', () => {
  const lines = run(`decode good.i8 ${CODE} --output soft`).stdout.trim().split('\n');
  expect(lines.map((line) => line.split(',').map((value) => Number(value < 0)))).toEqual(sent.map((bits) => [...bits]));
});

test('a failed CRC suggests --rescue, which marks what it finds', () => {
  run('encode --code lte:104 --crc lte-24a --ebn0 2.25 --frames 50 -o hard.f32 --sent hard.hex');
  const decode = (flags) => run(`decode hard.f32 --code lte:104 --crc lte-24a ${flags}`);
  expect(decode('')).toMatchObject({ status: 1, stderr: expect.stringContaining('--rescue') });
  expect(decode('--algorithm adaptive --rescue')).toMatchObject({ status: 0, stdout: read('hard.hex') });
  expect(decode('--rescue --json').stdout).toContain('"rescued":true');
});
