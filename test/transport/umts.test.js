import fc from 'fast-check';
import { expect, test } from 'vitest';
import { appendCrc, encode, packBits, umts } from '#src/index.js';
import { createTransportDecoder, encodeTransportBlock } from '#src/transport/umts/index.js';
import { downlinkTable, uplinkTable } from '#src/transport/umts/rate-matching.js';
import { addNoise, bpsk, differences, noise, randomBits, VARIANTS } from '../support/frames.js';
import { bitsOfHex, bytesOfHex, describeVectors, vectors } from '../support/vectors.js';

const missing = (table, count) => Array.from({ length: count }, (_, i) => i).filter((i) => !table.includes(i));

describeVectors('outside vectors', () => {
  test("the uplink and fixed positions match TI's rate matching", () => {
    const { uplink, fixedPositions } = vectors('umts/rate-matching-ti');
    for (const { options, payload, coded, length = options.codedBits } of [...uplink, ...fixedPositions]) {
      const expected = bitsOfHex(coded.padEnd(coded.length + (coded.length % 2), '0'), length);
      expect(differences(encodeTransportBlock(bytesOfHex(payload), options), expected)).toBe(0);
    }
    expect([uplink.length, fixedPositions.length]).toEqual([60, 30]);
  });

  test('downlink puncturing matches, and decodes through noise', async () => {
    for (const { K, N, E, keep } of vectors('umts/downlink-puncturing').cases) {
      const bits = randomBits(K - 16);
      const kept = bitsOfHex(keep, N);
      expect(
        differences(
          downlinkTable('test', N, N, E),
          [...kept.keys()].filter((i) => kept[i]),
        ),
      ).toBe(0);
      const coded = encode(umts(K), appendCrc(bits, 'umts-16')).filter((_, i) => kept[i]);
      expect(
        differences(encodeTransportBlock(packBits(bits), { transportBlockSize: K - 16, codedBits: E }), coded),
      ).toBe(0);
      for (const variant of VARIANTS) {
        const receiver = await createTransportDecoder({ transportBlockSize: K - 16, ...variant });
        expect(receiver.decode(addNoise(coded, K / E > 0.8 ? 6.5 : 4.5, K / E))).toMatchObject({
          payload: packBits(bits),
          crcPassed: true,
        });
      }
    }
  });
});

test('patterns worked out from the formulas', () => {
  // X = 4. Parity 1: e = 4, falls by 2, so it loses its second bit; parity 2: e = 4, falls by 1, its fourth.
  expect(missing(downlinkTable('test', 12, 12, 10), 12)).toEqual([4, 11]);
  expect([...downlinkTable('test', 6, 6, 8)]).toEqual([0, 0, 1, 2, 3, 3, 4, 5]);
  // Fixed positions: the same pattern, cut short.
  expect(missing(downlinkTable('test', 9, 12, 10), 9)).toEqual([4]);
  // Two frames of 12 lose one bit of parity 1 each. q = 4, q' = 3, S = [1, 0], so eIni is 6 and 4.
  expect(missing(uplinkTable('test', 24, 22, 2), 24)).toEqual([7, 16]);
  // Two frames of 4 repeat one bit each. q' = 5, S = [0, 2], so eIni is 1 and 5.
  expect([...uplinkTable('test', 8, 10, 2)]).toEqual([0, 0, 2, 4, 6, 1, 3, 5, 5, 7]);
});

test('the uplink gives each frame its length, and never punctures a systematic bit', () => {
  const property = fc.property(
    fc.integer({ min: 40, max: 300 }),
    fc.constantFrom(1, 2, 4, 8),
    fc.double({ min: 0.45, max: 3.2, noNaN: true }),
    (size, frames, factor) => {
      const encoded = 3 * size + 12;
      const sent = frames * Math.ceil((factor * encoded) / frames);
      const table = uplinkTable('test', encoded, sent, frames);
      expect(table).toHaveLength(sent);
      expect(missing(table, encoded).filter((i) => i % 3 === 0)).toEqual([]);
    },
  );
  fc.assert(property, { seed: 2026, numRuns: 400 });
});

test('fillers lead the first block, and the blocks follow one another', () => {
  const bits = randomBits(5101);
  const attached = appendCrc(bits, 'umts-16');
  const blocks = [[0, ...attached.subarray(0, 2558)], attached.subarray(2558)].map((block) => [
    ...encode(umts(2559), block),
  ]);
  expect(differences(encodeTransportBlock(packBits(bits), { transportBlockSize: 5101 }), blocks.flat())).toBe(0);
});

test.each([
  [{ transportBlockSize: 5, crc: 'umts-8' }, 150, {}],
  [{ transportBlockSize: 244, crc: 'umts-12' }, 804, { link: 'uplink', tti: 40 }],
  [{ transportBlockSize: 336, transportBlocks: 12 }, 9048, { link: 'uplink', tti: 20 }],
  [{ transportBlockSize: 1281, transportBlocks: 9, crc: 'umts-24' }, 60000, { link: 'uplink', tti: 80 }],
  [{ transportBlockSize: 336, transportBlocks: 48, crc: 'none' }, 30001, {}],
  [{ transportBlockSize: 336 }, undefined, { largestFormat: { encodedBits: 4236, codedBits: 3000 } }],
])('%j comes through noise', async (format, codedBits, transmission) => {
  const { transportBlockSize, transportBlocks = 1 } = format;
  const payload = Uint8Array.from(
    Array.from({ length: transportBlocks }, (_, i) => [...packBits(randomBits(transportBlockSize, i))]).flat(),
  );
  const coded = encodeTransportBlock(payload, { ...format, ...transmission, codedBits });
  const soft = addNoise(coded, 4, (transportBlocks * (transportBlockSize + 16)) / coded.length).map((value) => -value);
  const result = (await createTransportDecoder({ ...format, sign: 'positive-is-one' })).decode(soft, transmission);
  expect([differences(result.payload, payload), result.crcPassed]).toEqual([
    0,
    format.crc === 'none' ? undefined : true,
  ]);
});

test.each([...VARIANTS, { backend: 'js', algorithm: 'max-log' }])(
  'each transport block has its own verdict, and silence fails, with %j',
  async (variant) => {
    const format = { transportBlockSize: 1984, transportBlocks: 4 };
    const receiver = await createTransportDecoder({ ...format, ...variant });
    const verdicts = (soft) => receiver.decode(soft).transportBlocks.map((block) => block.crcPassed);
    const zeros = bpsk(encodeTransportBlock(new Uint8Array(992), format));
    expect(verdicts(zeros)).toEqual([true, true, true, true]);
    expect(verdicts(zeros.slice().fill(0, 12012))).toEqual([true, true, false, false]);
    expect(verdicts(noise(zeros.length))).toEqual([false, false, false, false]);
    expect(
      (await createTransportDecoder({ transportBlockSize: 10, ...variant })).decode(new Int8Array(132)).crcPassed,
    ).toBe(false);
  },
);

test('mistakes are named', async () => {
  const receiver = await createTransportDecoder({ transportBlockSize: 336 });
  expect(() => receiver.decode(new Int8Array(300))).toThrow('too few coded bits');
  expect(() => receiver.decode(new Int8Array(1001), { link: 'uplink', tti: 20 })).toThrow('do not fill 2 radio frames');
  expect(() => receiver.decode(new Int8Array(900), { largestFormat: { encodedBits: 2136, codedBits: 2000 } })).toThrow(
    'there are 1000 coded bits, not 900',
  );
});
