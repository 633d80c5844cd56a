import { describe, expect, test } from 'vitest';
import { FormatError, parseCode, readMemoryImage, readSoftValues, streamSoftValues } from '#src/formats/index.js';
import { noise, randomBits } from '../support/frames.js';
import { npy, softFiles } from '../support/soft-files.js';

const frameLength = 132;
const values = Array.from(noise(4 * frameLength), (value) => Math.round(value * 30) + 0);
const files = softFiles(values, frameLength);
const file = (name) => files.find((each) => each.name === name);

async function drain(source, options) {
  const all = [];
  try {
    for await (const piece of streamSoftValues(source, options)) all.push(...piece);
  } catch (error) {
    return { all, error };
  }
  return { all };
}

/** In pieces that share one buffer, as some streams give them. */
function* inPieces(bytes, size) {
  const buffer = new Uint8Array(size);
  for (let at = 0; at < bytes.length; at += size) yield buffer.subarray(0, bytes.copy(buffer, 0, at));
}

test.each(files)('$name', async ({ bytes, options, divisor }) => {
  const expected = values.map((value) => value / divisor);
  expect([...readSoftValues(bytes, options)]).toEqual(expected);
  for (const size of [1, 7, 1000])
    expect(await drain(inPieces(bytes, size), { ...options, frameLength })).toEqual({ all: expected });
});

describe('hard bits', () => {
  const bits = [...randomBits(2 * frameLength)];
  const soft = bits.map((bit) => 1 - 2 * bit);

  test.each([
    ['a.txt', bits.join('')],
    ['b.txt', `${bits.join('').replace(/.{8}/g, '$& ').replace(/.{36}/g, '$&\n')}`],
    ['c.csv', bits.join(',')],
    ['d.txt', bits.join('\n')],
    ['e.u8', bits],
    ['f.npy', npy('|b1', [bits.length], Buffer.from(bits))],
  ])('%s, with a note', (fileName, data) => {
    const notes = [];
    expect([
      ...readSoftValues(Buffer.from(data), { fileName, frameLength, onNote: ({ kind }) => notes.push(kind) }),
    ]).toEqual(soft);
    expect(notes).toEqual(['hard-bits']);
  });

  test('follow the sign, so that they always mean themselves', () => {
    const read = (options) => [...readSoftValues(Buffer.from(bits.join('')), options)];
    expect(read({ sign: 'positive-is-one' })).toEqual(soft.map((value) => -value));
    expect(read({ sign: 'positive-is-one', values: 'inverted-bits' })).toEqual(soft);
    expect(read({ values: 'soft' })).toEqual(bits);
  });

  test('are not made of silence, unless the file says so', () => {
    expect(new Set(readSoftValues(new Uint8Array(132), { format: 'i8' }))).toEqual(new Set([0]));
    expect(new Set(readSoftValues(Buffer.from('0'.repeat(132)), { fileName: 'a.bits' }))).toEqual(new Set([1]));
  });
});

test.each([
  ['a.u8', 'offset'],
  ['titled.csv', 'header'],
  ['indexed.csv', 'index-column'],
  ['named.csv', 'columns'],
  ['comma-lines.csv', 'decimal-comma'],
])('what is concluded about %s is said', (name, kind) => {
  const notes = [];
  readSoftValues(file(name).bytes, { fileName: name, onNote: (note) => notes.push(note.kind) });
  expect(notes).toContain(kind);
});

test.each(['a.f32', 'a.i8', 'f4.npy', 'hex.dat', 'lines.txt', 'integers.csv'])(
  '%s, cut short, gives its whole frames and then fails',
  async (name) => {
    const { bytes, options, divisor } = file(name);
    const { all, error } = await drain(bytes.subarray(0, Math.floor(bytes.length * 0.65)), { ...options, frameLength });
    expect(all).toEqual(values.slice(0, 2 * frameLength).map((value) => value / divisor));
    expect(error.message).toMatch(/left over after 2 whole frames|the file ends|not a number/);
  },
);

const column = (change) => values.map((value, i) => change(value, i) ?? value / 8).join('\n');

test.each([
  ['x.bin', file('a.f32').bytes, "say format: 'f32'"],
  ['x.dat', file('a.i8').bytes, "say format: 'f32'"],
  ['x.f32', file('big.f32').bytes, "say byteOrder: 'big'"],
  ['x.npy', file('columns.npy').bytes, "say order: 'columns'"],
  ['x.csv', file('columns.csv').bytes, "say order: 'columns'"],
  ['x.dat', file('packed.dat').bytes, "say wordType: 'f32'"],
  ['x.csv', column((value) => `${Math.abs(value) % 9},${Math.abs(value)}`), "say decimal: 'comma'"],
  ['x.csv', column((value) => `"${(value * 40).toLocaleString('en')}"`), 'thousands separator'],
  ['x.csv', `frame,llr\n${column((value) => `7,${(value / 8).toFixed(3)}`)}`, 'column 1 is never negative'],
  ['x.csv', file('log.csv').bytes, 'column: N'],
  ['x.txt', column((_, i) => (i === 200 ? 'oops' : undefined)), "line 201: 'oops' is not a number"],
  ['x.txt', column((_, i) => (i === 200 ? '#N/A' : undefined)), "line 201: '#N/A' is not a number"],
  ['x.txt', `llr\n${column((_, i) => (i === 0 ? 'n/a' : undefined))}`, "line 2: 'n/a' is not a number"],
  ['x.txt', `llr\n${column((_, i) => (i === 0 ? '#DIV/0!' : undefined))}`, "line 2: '#DIV/0!' is not a number"],
  ['x.txt', column((_, i) => (i === 200 ? '-' : undefined)), "line 201: '-' is not a number"],
  ['x.txt', column((_, i) => (i === 200 ? '1,5' : undefined)), 'line 201 has 2 values'],
  ['x.txt', column((_, i) => (i === 200 ? 'nan' : undefined)), 'index 200 is NaN'],
  ['x.txt', column((value) => (value < 0 ? `(${-value})` : undefined)), 'is not a number'],
  ['x.txt', column((_, i) => (i < 200 ? i % 2 : undefined)), "say values: 'soft'"],
  ['x.csv', values.with(9, '').join(','), 'line 1 has an empty cell'],
  ['x.txt', '[1.5, -2.5, 3.5, ..., 4.5]', 'abbreviated'],
  ['x.txt', '1.5+2.5j\n-1.5+2.5j', 'complex samples'],
  ['x.txt', values.slice(0, 120).join(' '), 'has 120 values, and a frame needs 132'],
  ['x.txt', '', 'no values'],
  ['x.npy', npy('<f4', [1e15, 1e15], Buffer.alloc(8)), 'impossible shape'],
  ['x.npy', npy('<f4', [1e6, 1e6], Buffer.alloc(8), { fortran: true }), 'must be read at once'],
  ['x.npy', Buffer.from('\x93NUMPY\x02\x00\xff\xff\xff\xff', 'latin1'), 'the limit is 65536'],
  ['x.npy', npy('|i1', [4], Buffer.alloc(5)), 'more in the file'],
  ['x.npz', 'PK\x03\x04 and so on', 'damaged or cut short'],
  ['x.sigmf-data', 'abcd', 'needs its .sigmf-meta'],
  ['x.dat', '1651 7 0 0 1\n5\n', 'format 7 is not known'],
])('fault %# in %s is named', async (fileName, data, message) => {
  const { error } = await drain(Buffer.from(data), { fileName, frameLength });
  expect(error).toBeInstanceOf(FormatError);
  expect(error.message).toContain(message);
});

// Found by the fuzzer: a pattern that backtracked made this take quadratic time.
test('a header with a long run of tabs is skipped', () => {
  const bytes = Buffer.from(`x${'\t'.repeat(4e6)}z\n1.5\n-2.5\n`);
  expect([...readSoftValues(bytes)]).toEqual([1.5, -2.5]);
});

test.each(['7', 'x', '.'])('an endless run of %s is refused', async (character) => {
  const { error } = await drain(new Array(80).fill(Buffer.alloc(2 ** 20, character)), { format: 'text' });
  expect(error).toBeInstanceOf(FormatError);
  expect(error.message).toContain('line 1');
});

test('a dump becomes the memory that it describes', () => {
  const dump = Buffer.from('1651 1 0 0 1\n0x01020304\n');
  expect([[...readMemoryImage(dump)], [...readMemoryImage(dump, { byteOrder: 'big' })]]).toEqual([
    [4, 3, 2, 1],
    [1, 2, 3, 4],
  ]);
});

test('codes have names', () => {
  expect(['LTE:40', 'umts:41', 'cdma2000:378:1/4', 'evdo:250'].map((name) => parseCode(name).codedLength)).toEqual([
    132, 135, 1536, 1280,
  ]);
  expect(() => parseCode('lte6144')).toThrow('is written like lte:6144');
  expect(() => parseCode('lte:40:1/2')).toThrow('rate matching');
});
