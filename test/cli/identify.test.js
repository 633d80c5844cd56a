import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LTE_BLOCK_SIZES } from '#src/codes/lte.js';
import { scratch } from '../support/cli.js';
import { mat } from '../support/containers.js';
import { randomPermutation } from '../support/frames.js';

const { run, read, write } = scratch();
const floatsOf = (name) => new Float32Array(new Uint8Array(read(name, null)).buffer);

function decodeAsIdentified(words) {
  const { command } = JSON.parse(run(`identify --json ${words}`).stdout);
  return run(command?.replace('maxstar', '') ?? '');
}

const one = fc.constantFrom;
const lteSize = one(...LTE_BLOCK_SIZES.filter((size) => size >= 128));
const table = randomPermutation(400);
write('from-0.txt', table.join('\n'));
write('from-1.txt', table.map((entry) => entry + 1).join(' '));

/** Each kind gives the flags of `encode`, with an Eb/N0 about 2 dB above its threshold, and any that `identify` needs. */
const KINDS = {
  frames: fc
    .tuple(
      fc.oneof(
        lteSize.map((size) => `lte:${size} --crc lte-24b`),
        fc.integer({ min: 200, max: 5114 }).map((size) => `umts:${size} --crc umts-16`),
      ),
      one('--ebn0 3.5', '--tail none --ebn0 3.5', '--rate 1/2 --ebn0 4.3', '--rate 1/2 --tail none --ebn0 4.3'),
      one('interleaved', 'streams', 'buffered'),
    )
    .map(([code, change, layout]) => [`--code ${code} ${change} --layout ${layout} --frames 2`]),
  'circular buffers': lteSize.map((size) => [`--code lte:${size} --layout circular-buffer --ebn0 3 --frames 2`]),
  cdma2000: one('cdma2000:378:1/4', 'cdma2000:3858:1/2', 'evdo:1018:1/5').map((code) => [
    `--code ${code} --ebn0 3.2 --frames 2`,
  ]),
  tables: fc
    .tuple(one('from-0.txt', 'from-1.txt'), one('', '--inverse'), one('', '--tail none'))
    .map(([file, ...more]) => [`--interleaver ${file} ${more.join(' ')} --ebn0 3.2`, `--interleaver ${file}`]),
  transmissions: fc
    .tuple(
      lteSize,
      one([2, 4], [3.3, 3.5], [6, 3.5]),
      one(0, 1, 2, 3),
      one('', '--scrambling 0x12345678', '--scrambling 4242'),
    )
    .map(([size, [spread, ebn0Db], rv, scrambling]) => [
      `--transport-block ${size - 24} --bits-per-symbol 2 --coded-bits ${2 * Math.round((size * spread) / 2)} --rv ${rv} ${scrambling} --ebn0 ${ebn0Db}`,
      scrambling.endsWith('4242') ? scrambling : '',
    ]),
  CCSDS: fc
    .tuple(
      one(1784, 3568, 7136, 8920),
      one('1/2 --ebn0 3', '1/3 --ebn0 2.4', '1/4 --ebn0 2.2', '1/6 --ebn0 2'),
      one('short', 'long', 'none'),
      one('', '--sync'),
      one('', '--crc ccsds-16'),
    )
    .map(([size, rate, ...more]) => [`--code ccsds:${size}:${rate} --randomizer ${more.join(' ')} --frames 2`]),
};

/** What a receiver may do to the values, as a file's name and content. */
const RECEIVERS = {
  plain: (values) => ['a.f32', values],
  'quarter turn': (values) => ['a.cf32', values.map((_, i) => (i % 2 ? values[i - 1] : -values[i + 1]))],
  'mirror image': (values) => ['a.cf32', values.map((value, i) => (i % 2 ? -value : value))],
  offset: (values) => [
    'a.u8',
    Uint8Array.from(values, (value) => 90 + Math.max(-90, Math.min(90, Math.round(5 * value)))),
  ],
};

test.each(Object.keys(KINDS))(
  'the command that identify prints gives the payload of %s',
  async (kind) => {
    const signs = one('positive-is-zero', 'positive-is-one');
    const property = fc.property(
      KINDS[kind],
      signs,
      one(...Object.keys(RECEIVERS)),
      ([flags, hints = ''], sign, receiver) => {
        expect(run(`encode ${flags} --sign ${sign} -o sent.f32 --sent sent.hex`).status).toBe(0);
        const [name, values] = RECEIVERS[receiver](floatsOf('sent.f32'));
        write(name, values);
        expect(decodeAsIdentified(`${name} ${hints}`)).toMatchObject({ status: 0, stdout: read('sent.hex') });
      },
    );
    fc.assert(property, { numRuns: Number(process.env.MAXSTAR_RUNS ?? 4), seed: 1, endOnFailure: true });
  },
  3_600_000,
);

test('the command works for inverted bits, and for a name that starts with a dash', () => {
  run('encode --code lte:200 --frames 2 --format bits -o ./-b.txt --sent b.hex');
  expect(decodeAsIdentified('--values inverted-bits -- -b.txt').stdout).toBe(read('b.hex'));
});

test("MATLAB's frames in columns, and packed bits with padding", () => {
  run('encode --code lte:40 --frames 3 -o c.f32 --sent c.hex');
  write('c.mat', mat([{ name: 'rx', shape: [132, 3], values: floatsOf('c.f32') }]));
  write(
    'c.bin',
    Buffer.from(
      BigInt(`0b${[...floatsOf('c.f32').map((value) => value < 0)].join('')}0000`)
        .toString(16)
        .padStart(100, '0'),
      'hex',
    ),
  );
  for (const words of ['c.mat', 'c.bin --format packed']) expect(decodeAsIdentified(words).stdout).toBe(read('c.hex'));
});

test('a transport block size that is really K is pointed out', () => {
  run('encode --transport-block 1384 --bits-per-symbol 2 --coded-bits 7200 -o d.f32');
  expect(run('decode d.f32 --transport-block 1408 --bits-per-symbol 2').stderr).toContain('say --transport-block 1384');
});

test('the hint about tails is true for the code at hand', () => {
  run('encode --code cdma2000:378:1/4 --tail none -o e.f32');
  expect(run('decode e.f32 --code cdma2000:378:1/4').stderr).toContain(
    "each frame's 24 tail values are missing, say --tail none",
  );
  expect(run('decode e.f32 --code lte:512').stderr).not.toContain('tail');
});
