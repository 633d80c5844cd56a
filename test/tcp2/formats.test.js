// Packing against words worked out by hand from the manual's layouts.

import { expect, test } from 'vitest';
import * as csl from '#src/tcp2/index.js';

const ramp = Array.from({ length: 200 }, (_, i) => (i % 31) + 1);
const reversal = Array.from({ length: 40 }, (_, i) => 39 - i);
const hex = (bytes) => Buffer.from(bytes).toString('hex');

test.each([
  ['1/2', [0x00000081, 0x00100003]],
  ['1/3', [0x000c0081, 0x00180144]],
  ['1/4', [0x04003081, 0x081c0185]],
  ['1/5', [0x05103081, 0x0a2481c6]],
  ['3/4', [0x00000081, 0x00000003, 0x00000004, 0x00180005, 0x00000007, 0x00000008, 0x00000289]],
])('the slots at rate %s', (rate, expected) => {
  expect([...csl.depunctInputs(40, ramp, rate).slice(0, expected.length)]).toEqual(expected);
  const symbols = csl.unpackSysPar(rate, 40, csl.packSysPar(rate, 40, ramp, reversal), reversal);
  expect([...symbols]).toEqual(ramp.slice(0, symbols.length));
});

test('depunctInputs scales, saturates and masks', () => {
  expect(csl.depunctInputs(40, [-1, 100, -100, ...ramp], csl.RATE_1_3, 2)[0]).toBe(0x008007fe);
});

test("standalone words have A' and B' de-interleaved; shared streams have X interleaved", () => {
  const input = [1, 2, 3, 4, 5, ...new Array(190).fill(0), 6, 7, 8, 9, 10];
  const packed = csl.packSysPar('1/5', 40, input, reversal);
  expect([packed[0], packed[39]]).toEqual([0x0a243081, 0x051081c6]);
  const [first, second] = csl.demuxInput('1/5', 40, input, reversal);
  expect([first[0], first[39], second[0], second[39]]).toEqual([0x3081, 0x81c6, 0x5106, 0xa241]);
  expect(csl.packSysPar('1/3', 41, ramp, [...reversal, 40])).toHaveLength(42);
});

test.each([
  [
    '3GPP',
    '1/3',
    12,
    [
      [1, 3, 5],
      [2, 4, 6],
      [0, 0, 0],
      [7, 9, 11],
      [8, 10, 12],
      [0, 0, 0],
    ],
  ],
  [
    '3GPP',
    '1/4',
    18,
    [
      [1, 4, 7],
      [2, 5, 8],
      [3, 6, 9],
      [10, 13, 16],
      [11, 14, 17],
      [12, 15, 18],
    ],
  ],
  [
    'IS2000',
    '3/4',
    12,
    [
      [1, 3, 5],
      [2, 0, 0],
      [0, 0, 0],
      [7, 9, 11],
      [8, 0, 0],
      [0, 0, 0],
    ],
  ],
  [
    'IS2000',
    '1/3',
    18,
    [
      [1, 4, 7],
      [3, 6, 9],
      [0, 0, 0],
      [10, 13, 16],
      [12, 15, 18],
      [0, 0, 0],
    ],
  ],
  [
    'IS2000',
    '1/4',
    24,
    [
      [1, 5, 9],
      [3, 7, 11],
      [4, 8, 12],
      [13, 17, 21],
      [15, 19, 23],
      [16, 20, 24],
    ],
  ],
  [
    'IS2000',
    '1/5',
    30,
    [
      [2, 7, 12],
      [4, 9, 14],
      [5, 10, 15],
      [17, 22, 27],
      [19, 24, 29],
      [20, 25, 30],
    ],
  ],
])('the tail of %s at rate %s', (standard, rate, length, steps) => {
  const expected = steps.map(([a, b, c]) => a + 64 * b + 4096 * c);
  const config = (mode, map) => [...csl.tailConfig(standard, mode, map, rate, ramp.slice(0, length))];
  expect(config(csl.MODE_SA, 0)).toEqual(expected);
  expect(config(csl.LAST_SF, csl.MAP_MAP2)).toEqual([...expected.slice(3), 0, 0, 0]);
  expect(config(csl.MIDDLE_SF, 0)).toEqual([0, 0, 0, 0, 0, 0]);
});

test('copies of mixed sign are averaged as signed values', () => {
  expect(csl.tailConfigIs2000(0, 0, '1/3', [2, 59, ...new Array(16).fill(0)])[0]).toBe(62);
  expect(csl.tailConfig3GPP(0, 0, '1/3', [-1, ...new Array(11).fill(0)])[0]).toBe(63);
});

test('the small helpers', () => {
  expect([csl.makeTailArgs(-14, 48, 47), csl.setExtScaling(1, 2, 3, 4)]).toEqual([0x32c2f, 0x103081]);
  expect([csl.normalCeil(7, 2), csl.ceil(17, 3)]).toEqual([4, 3]);
  expect([...csl.setParams({ standard: 0, rate: 3, frameLen: 40 }).slice(0, 7)]).toEqual([
    0x00281300, 0x00270000, 0x00080118, 0x11, 0, 0, 0,
  ]);
});

test('decisions in both orders', () => {
  const bits = new Uint8Array(65).map((_, k) => [0, 1, 33, 64].includes(k));
  expect([...csl.packDecisions(bits)]).toEqual([3, 2, 1, 0]);
  expect([...csl.packDecisions(bits, 1)]).toEqual([0xc0000000, 0x40000000, 0x80000000, 0]);
  expect(csl.unpackDecisions([0xc0000000, 0x40000000, 0x80000000], 65, 1)).toEqual(bits);
});

test.each([
  [{ endianIntr: 0, endianExtr: 0 }, '0403020100000000', '0100020103020000', '7f02030405000000'],
  [{ byteOrder: 'big' }, '0102030400000000', '0001010202030000', '7f02030405000000'],
  [{ byteOrder: 'big', endianIntr: 0, endianExtr: 0 }, '0102030400000000', '0102000100000203', '0403027f00000005'],
])('byte images with %j', (options, words, table, extrinsics) => {
  expect(hex(csl.wordsToBytes([0x01020304], options))).toBe(words);
  expect(hex(csl.tableToBytes([1, 0x102, 0x203], options))).toBe(table);
  expect(hex(csl.extrinsicsToBytes([-1, 2, 3, 4, 5], options))).toBe(extrinsics);
  expect([...csl.wordsFromBytes(Buffer.from(words, 'hex'), options)]).toEqual([0x01020304, 0]);
  expect([...csl.tableFromBytes(Buffer.from(table, 'hex'), options)]).toEqual([1, 0x102, 0x203, 0]);
  expect([...csl.extrinsicsFromBytes(Buffer.from(extrinsics, 'hex'), options)]).toEqual([-1, 2, 3, 4, 5, 0, 0, 0]);
});

test('tables as words', () => {
  expect([...csl.packTable([39, 25, 17])]).toEqual([0x00190027, 17]);
  expect([...csl.unpackTable([0x80190027])]).toEqual([39, 25]);
});

test("the host's helpers for shared processing", () => {
  const rotation = reversal.map((_, j) => (j + 1) % 40);
  expect([...csl.interleaveExt(ramp, rotation, 40).slice(0, 2)]).toEqual([2, 3]);
  expect([...csl.deinterleaveExt(ramp, rotation, 40).slice(0, 2)]).toEqual([9, 1]);
  // The sums are -1, 0, -4 and 1; bit 7 of a byte is ignored.
  expect([...csl.calculateHd([1, 0x7e, 0xc0, 0x81], [0x7f, 1, 30, 0], [0x3f, 1, 30, 0xfc0])]).toEqual([0b1010, 0]);
});

test("the layouts of the manual's table 40, and of the subframes", () => {
  const base = { standard: '3GPP', rate: '1/3' };
  const windows = [40, 128, 129, 256, 257, 512, 3840, 16122, 20730].map((frameLen) =>
    csl.calcSubBlocksSA({ ...base, frameLen }),
  );
  expect(windows.map((layout) => layout.numSubBlock)).toEqual([1, 1, 1, 1, 2, 2, 15, 63, 81]);
  expect(windows.map((layout) => layout.relLen + 1)).toEqual([40, 128, 65, 128, 65, 128, 128, 128, 128]);
  const subframes = (frameLen) =>
    csl.calcSubBlocksSP({ ...base, frameLen }).map((part) => [part.mode, part.frameLen, part.numSubBlock]);
  expect(subframes(20731)).toEqual([
    [1, 10496, 41],
    [3, 10235, 40],
  ]);
  expect(subframes(51200)).toEqual([
    [1, 17152, 67],
    [2, 17152, 67],
    [3, 16896, 66],
  ]);
});

test('every length has a layout that the chip accepts', () => {
  const refused = [];
  for (let frameLen = 40; frameLen <= 2 ** 20; frameLen += frameLen < 21000 ? 1 : 997) {
    const { params } = csl.genParams({ standard: '3GPP', rate: '1/3', frameLen, prologSize: 48 });
    if (csl.configErrors(csl.setParams(params.at(-1))).length > 0) refused.push(frameLen);
  }
  expect(refused).toEqual([]);
});
