import { describe, expect, test } from 'vitest';
import { CRC_CATALOGUE, crcWeights, passesCrc, resolveCrc } from '#src/codes/crc.js';
import { appendCrc, cdma2000, customCode, encode, evdo, lte, packBits, umts, unpackBits } from '#src/index.js';
import { randomBits } from '../support/frames.js';

const identity = Array.from({ length: 40 }, (_, i) => i);
const text = (bits) => bits.join('');

test('interleavers start as the standards say', () => {
  expect([...umts(40).interleaver.slice(0, 10)]).toEqual([39, 25, 17, 9, 1, 35, 27, 21, 11, 5]);
  expect([...cdma2000(378).interleaver.slice(0, 8)]).toEqual([5, 271, 133, 65, 329, 201, 45, 303]);
  expect([...lte(40).interleaver.slice(0, 4)]).toEqual([0, 13, 6, 19]);
  expect(lte(6144).interleaver[6143]).toBe((263 * 6143 + 480 * 6143 ** 2) % 6144);
});

describe('the encoder', () => {
  const impulse = identity.map((i) => (i === 0 ? 1 : 0));

  test('has the impulse responses of its polynomials', () => {
    const coded = encode(customCode({ interleaver: identity, rate: '1/5' }), impulse);
    const stream = (s) => text(coded.filter((_, i) => i % 5 === s).slice(0, 15));
    expect(stream(1)).toBe('111100101110010');
    expect(stream(2)).toBe('110111001011100');
    expect([stream(3), stream(4)]).toEqual([stream(1), stream(2)]);
  });

  // A last bit of 1 leaves state 4, from which the tail sends X Y0 Y1 = 011, 101, 111.
  test.each([
    ['X Y0', '011011'],
    ['X X X Y0 Y1', '000111110111111'],
    ['X X Y0 Y1 Y1', '001111101111111'],
    [['X Y0', 'X', ''], '011'],
  ])('sends the tail %j', (tail, expected) => {
    const coded = encode(customCode({ interleaver: identity, tail }), impulse.toReversed());
    expect(text(coded.slice(120))).toBe(expected + expected);
  });

  test('has the lengths of the standards', () => {
    expect(
      [umts(5114), lte(6144), cdma2000(378), cdma2000(378, { rate: '1/2' }), evdo(250)].map((code) => code.codedLength),
    ).toEqual([15354, 18444, 1152, 768, 1280]);
    expect(customCode({ interleaver: identity, rate: '3/4' }).codedLength).toBe(40 + 14 + 12);
  });

  test('takes a code that went through structuredClone', () => {
    const code = cdma2000(378, { rate: '1/4' });
    expect(encode(structuredClone(code), randomBits(378))).toEqual(encode(code, randomBits(378)));
  });
});

describe('CRCs', () => {
  const message = unpackBits(Buffer.from('123456789'));
  const check = (crc) => Number.parseInt(text(appendCrc(message, crc).slice(72)), 2);

  test('the catalogue gives the published check values', () => {
    expect(Object.fromEntries(Object.keys(CRC_CATALOGUE).map((name) => [name, check(name)]))).toEqual({
      'lte-24a': 0xcde703,
      'lte-24b': 0x23ef52,
      'umts-24': 0x4af7c4,
      'umts-16': 0xc38c,
      'umts-12': 0xdaf,
      'umts-8': 0x57,
      'cdma2000-16': 0x4c06,
      'cdma2000-12': 0xd4d,
      'cdma2000-10': 0x233,
      'cdma2000-8': 0xda,
      'cdma2000-6a': 0x0d,
      'cdma2000-6b': 0x3b,
      'evdo-24': 0x23ef52,
      'evdo-16': 0x31c3,
      'ccsds-16': 0x29b1,
    });
  });

  test('a description gives CRC-32/BZIP2, with or without the top term', () => {
    for (const polynomial of [0x04c11db7, 0x104c11db7]) {
      expect(check({ width: 32, polynomial, init: 0xffffffff, xorOut: 0xffffffff })).toBe(0xfc891918);
    }
  });

  test.each(Object.keys(CRC_CATALOGUE))('the weights of %s are the same check', (name) => {
    const crc = resolveCrc('test', name);
    const block = appendCrc(randomBits(100), name);
    const { weights, syndrome } = crcWeights(crc, block.length);
    const sum = () => weights.reduce((total, weight, i) => total ^ (block[i] * weight), 0) >>> 0;
    expect([passesCrc(crc, block), sum()]).toEqual([true, syndrome]);
    block[17] ^= 1;
    expect([passesCrc(crc, block), sum() === syndrome]).toEqual([false, false]);
  });
});

test('packBits and unpackBits put the first bit at the top', () => {
  expect([...packBits([1, 0, 0, 0, 0, 0, 1, 1, 0, 1])]).toEqual([0x83, 0x40]);
  expect(text(unpackBits([0x83, 0x40], 10))).toBe('1000001101');
});

test.each([
  [() => lte(1723), 'lte: blockSize 1723 is not an LTE block size; the nearest are 1696 and 1728'],
  [() => umts(5115), 'not a UMTS block size; the nearest is 5114'],
  [() => umts('40'), "blockSize must be a number, got '40'"],
  [() => cdma2000(384), 'the nearest are 378 and 402'],
  [() => evdo(1024), 'the nearest are 1018 and 1530'],
  [() => cdma2000(378, { rate: '2/3' }), "rate must be '1/2', '1/3', '1/4' or '1/5', got '2/3'"],
  [() => customCode({ interleaver: identity.map((i) => i + 1) }), 'it looks 1-based'],
  [() => customCode({ interleaver: identity.with(9, 3) }), 'entries 3 and 9 are both 3'],
  [() => customCode({ interleaver: identity.with(9, 0.5) }), 'entry 9 is 0.5'],
  [() => customCode({ interleaver: [0, 1] }), 'must have 40 to 1048576 entries, got 2'],
  [() => customCode({ interleaver: identity, puncturing: ['X Z'] }), 'puncturing[0]'],
  [() => customCode({ interleaver: identity, tail: "X Y0'" }), 'tail must be'],
  [() => encode(lte(40), new Uint8Array(16)), 'the block size includes the CRC'],
  [() => encode(lte(40), new Uint8Array(40).fill(200)), 'unpackBits turns bytes into bits'],
  [() => appendCrc([1], { width: 16, polynomial: 0x8408 }), 'no constant term'],
  [() => appendCrc([1], 'lte24a'), "did you mean 'lte-24a'?"],
  [() => unpackBits([256]), 'got 256 at index 0'],
])('mistake %# is named', (call, message) => {
  expect(call).toThrow(message);
});
