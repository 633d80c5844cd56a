import { describe, expect, test } from 'vitest';
import { createDecoder, lte, packBits } from '#src/index.js';
import { createTransportDecoder, encodeTransportBlock, rateDematch, rateMatch } from '#src/transport/lte/index.js';
import { segment } from '#src/transport/lte/segmentation.js';
import { addNoise, bpsk, differences, noise, randomBits, VARIANTS } from '../support/frames.js';
import { bitsOfHex, bytesOfHex, describeVectors, vectors } from '../support/vectors.js';

const transmissionOf = ({ Qm, NL, rv }) => ({ bitsPerSymbol: Qm, layers: NL, rv });

describeVectors('recorded signals', () => {
  test.each([{}, ...VARIANTS.slice(1)])('every transmission decodes with %j', async (variant) => {
    let count = 0;
    for (const { tbs, payload, transmissions } of ['live-network', 'amarisoft', 'sidelink'].flatMap(
      (name) => vectors(`lte/air-${name}`).blocks,
    )) {
      const receiver = await createTransportDecoder({ transportBlockSize: tbs, ...variant });
      for (const transmission of transmissions) {
        expect(receiver.decode(transmission.llr, transmissionOf(transmission))).toMatchObject({
          payload: bytesOfHex(payload),
          crcPassed: true,
        });
        count++;
      }
    }
    expect(count).toBe(10);
  });

  test.each(VARIANTS)('shortened transmissions decode only when combined, with %j', async (variant) => {
    const [{ tbs, payload, transmissions }] = vectors('lte/air-live-network').blocks;
    const receiver = await createTransportDecoder({ transportBlockSize: tbs, ...variant });
    const decode = (transmission, harq) =>
      receiver.decode(
        transmission.llr.map((value, i) => (i < 120 ? value : 0)),
        { ...transmissionOf(transmission), harq },
      );
    expect(transmissions.map((transmission) => decode(transmission).crcPassed)).toEqual([false, false, false, false]);
    const harq = receiver.createHarqBuffer();
    const combined = transmissions.map((transmission) => decode(transmission, harq));
    expect(combined.slice(2)).toMatchObject(new Array(2).fill({ payload: bytesOfHex(payload), crcPassed: true }));
  });
});

describeVectors('generated vectors', () => {
  test('rate matching for one block', async () => {
    for (const { K, F, Ncb, d0, d1, d2, outputs } of vectors('lte/rate-matching').cases) {
      const streams = [d0, d1, d2].map((hex) => bitsOfHex(hex, K + 4));
      const codeword = Uint8Array.from({ length: 3 * K + 12 }, (_, i) => streams[i % 3][Math.floor(i / 3)]);
      const options = { blockSize: K, fillerBits: F, softBufferBits: Ncb };
      const decoder = await createDecoder({ code: lte(K) });
      for (const { rv, E, e } of outputs) {
        expect(differences(rateMatch(codeword, { ...options, rv, codedBits: E }), bitsOfHex(e, E))).toBe(0);
        // A short retransmission has too few systematic bits to stand alone.
        if (rv > 0 && E < 3 * K) continue;
        const { bits } = decoder.decode(rateDematch(addNoise(bitsOfHex(e, E), 6.5, K / E), { ...options, rv }));
        expect(differences(bits, streams[0].subarray(0, K)), `K ${K}, rv ${rv}, E ${E}`).toBe(0);
      }
    }
  });

  test('transport blocks', async () => {
    for (const vector of vectors('lte/transport-blocks').cases) {
      const { tbs, G, NIR, payload, coded, blockSizes, F } = vector;
      const size = { transportBlockSize: tbs, softBufferBits: NIR ?? undefined };
      const sent = { ...size, ...transmissionOf(vector), codedBits: G };
      expect([segment(tbs).map((part) => part.blockSize), segment(tbs)[0].fillerBits]).toEqual([blockSizes, F]);
      expect(differences(encodeTransportBlock(bytesOfHex(payload), sent), bitsOfHex(coded, G))).toBe(0);

      const rate = (tbs + 24) / G;
      for (const variant of VARIANTS) {
        const receiver = await createTransportDecoder({ ...size, ...variant });
        const harq = receiver.createHarqBuffer();
        let result = receiver.decode(addNoise(bitsOfHex(coded, G), tbs < 300 ? 6 : 5, rate), {
          ...transmissionOf(vector),
          harq,
        });
        if (vector.rv > 0 && rate > 0.4 && !result.crcPassed) {
          // A retransmission that needs its first transmission, and that one too noisy to decode alone.
          const first = addNoise(encodeTransportBlock(bytesOfHex(payload), { ...sent, rv: 0 }), -1, rate, 2);
          expect(receiver.decode(first, { ...transmissionOf(vector), rv: 0 }).crcPassed).toBe(false);
          result = receiver.decode(first, { ...transmissionOf(vector), rv: 0, harq });
        }
        expect([result.crcPassed, differences(result.payload, bytesOfHex(payload))], `TBS ${tbs}`).toEqual([true, 0]);
      }
    }
  });
});

const payloadOf = (size, seed) => packBits(randomBits(size, seed));

test('the circular buffer starts where the standard says', () => {
  // K = 40 has 2 rows and 20 dummies. rv 0 starts at the third column read, 8; then come columns 24 and 4.
  const places = rateDematch([1, 2, 3, 4], { blockSize: 40 });
  expect([1, 2, 3, 4].map((value) => places.indexOf(value) / 3)).toEqual([20, 4, 36, 16]);
  expect(rateDematch([1], { blockSize: 40, fillerBits: 1, sign: 'positive-is-one' }).slice(0, 3)).toEqual(
    Float32Array.of(-Infinity, -Infinity, 0),
  );
  expect(segment(12345).map(Object.values)).toEqual([
    [4160, 39, 4097],
    [4160, 0, 4136],
    [4160, 0, 4136],
  ]);
});

test.each([...VARIANTS, { backend: 'js', algorithm: 'max-log' }, { sign: 'positive-is-one' }])(
  'rate 0.93 decodes with %j',
  async (variant) => {
    const payload = payloadOf(12216);
    const soft = addNoise(encodeTransportBlock(payload, { codedBits: 13212, bitsPerSymbol: 6 }), 5.1, 0.93);
    const receiver = await createTransportDecoder({ transportBlockSize: 12216, ...variant });
    const result = receiver.decode(
      soft.map((value) => (variant.sign ? -value : value)),
      { bitsPerSymbol: 6 },
    );
    expect([result.crcPassed, differences(result.payload, payload)]).toEqual([true, 0]);
  },
);

describe('HARQ', () => {
  const [size, codedBits, qpsk] = [25001, 50000, { bitsPerSymbol: 2 }];
  const payload = payloadOf(size);
  const coded = (rv, sent = payload) =>
    encodeTransportBlock(sent, { ...qpsk, transportBlockSize: size, codedBits, rv });
  const create = () => createTransportDecoder({ transportBlockSize: size });

  test('blocks that have passed are not decoded again, and reset forgets them', async () => {
    const receiver = await create();
    const harq = receiver.createHarqBuffer();
    const first = receiver.decode(addNoise(coded(0), 3, 0.5).fill(0, 10000, 20000).fill(0, 30000, 40000), {
      ...qpsk,
      harq,
    });
    expect([first.crcPassed, ...first.blocks.map((block) => block.crcPassed)]).toEqual([
      false,
      true,
      false,
      true,
      false,
      true,
    ]);
    const second = receiver.decode(addNoise(coded(0), 3, 0.5, 2), { ...qpsk, harq });
    expect([second.crcPassed, differences(second.payload, payload), harq.transmissions]).toEqual([true, 0, 2]);
    expect(second.blocks.map((block) => block.iterations > 0)).toEqual([false, true, false, true, false]);

    harq.reset();
    const next = payloadOf(size, 2);
    expect(differences(receiver.decode(bpsk(coded(0, next)), { ...qpsk, harq }).payload, next)).toBe(0);
  });

  test('blocks of two different transport blocks do not pass together', async () => {
    const soft = bpsk(coded(0));
    soft.set(bpsk(coded(0, payloadOf(size, 2))).subarray(0, 10000));
    const { crcPassed, blocks } = (await create()).decode(soft, qpsk);
    expect([crcPassed, blocks.every((block) => block.crcPassed)]).toEqual([false, true]);
  });

  test('weights are kept, and nothing overflows', async () => {
    const receiver = await create();
    const passes = (...transmissions) => {
      const harq = receiver.createHarqBuffer();
      return transmissions.map((soft) => receiver.decode(soft, { ...qpsk, harq }).crcPassed).at(-1);
    };
    const good = addNoise(coded(0), 2, 0.5);
    const junk = noise(codedBits);
    expect(
      passes(
        junk.map((value) => value * 0.1),
        good,
      ),
    ).toBe(true);
    expect(
      passes(
        junk.map((value) => value * 10),
        good,
      ),
    ).toBe(false);
    const weak = Array.from({ length: 6 }, (_, i) =>
      Int16Array.from(addNoise(coded(0), -4, 0.5, i), (value) => Math.sign(value) * 32767),
    );
    expect([passes(weak[0]), passes(...weak)]).toEqual([false, true]);
    const certain = junk.map((value) => value * Infinity);
    expect(
      passes(
        certain,
        certain.map((value) => -value),
        good,
      ),
    ).toBe(true);
  });

  test('a refused call leaves the buffer as it was', async () => {
    const receiver = await create();
    const harq = receiver.createHarqBuffer();
    const soft = addNoise(coded(0), -1, 0.5);
    receiver.decode(soft, { ...qpsk, harq });
    const before = harq.content.values.slice();
    const other = await createTransportDecoder({ transportBlockSize: 176 });
    expect(() => receiver.decode(soft, { bitsPerSymbol: 6, harq })).toThrow(
      'must be a multiple of 6 (bitsPerSymbol 6 times layers 1), got 50000',
    );
    expect(() => receiver.decode(soft.with(49999, Number.NaN), { ...qpsk, harq })).toThrow('index 49999 is NaN');
    expect(() => receiver.decode(soft, { ...qpsk, rv: 4, harq })).toThrow('rv must be 0, 1, 2 or 3');
    expect(() => other.decode(soft, { ...qpsk, harq })).toThrow('for a transport block of 25001 bits, not 176');
    for (const options of [{ sign: 'positive-is-one' }, { softBufferBits: 60000 }]) {
      const unlike = await createTransportDecoder({ transportBlockSize: size, ...options });
      expect(() => unlike.decode(soft, { ...qpsk, harq })).toThrow('another sign or softBufferBits');
    }
    expect(() => receiver.decode(soft, { ...qpsk, harq: {} })).toThrow('createHarqBuffer()');
    expect([differences(harq.content.values, before), harq.transmissions]).toEqual([0, 1]);
  });
});

test.each(VARIANTS)('noise, silence and a wrong size never pass, with %j', async (variant) => {
  for (const size of [1, 16, 100, 1001, 6120, 12345]) {
    const receiver = await createTransportDecoder({ transportBlockSize: size, ...variant });
    for (const [rv, codedBits] of [0, 1, 2, 3].flatMap((rv) =>
      [1.1, 2, 6].map((factor) => [rv, 2 * Math.ceil((factor * (size + 24)) / 2)]),
    )) {
      const wrong = encodeTransportBlock(payloadOf(size + 64), {
        transportBlockSize: size + 64,
        codedBits,
        bitsPerSymbol: 2,
        rv,
      });
      const inputs = [new Int8Array(codedBits), new Float32Array(codedBits).fill(1, 0, 5)];
      // With a payload of a bit or two, noise is as likely a codeword as anything.
      if (size > 1) inputs.push(noise(codedBits, rv), bpsk(wrong));
      expect(
        inputs.filter((soft) => receiver.decode(soft, { bitsPerSymbol: 2, rv }).crcPassed),
        `${size} ${rv} ${codedBits}`,
      ).toHaveLength(0);
    }
  }
});

test('other mistakes are named', async () => {
  expect(() =>
    encodeTransportBlock(new Uint8Array(16), { transportBlockSize: 16, codedBits: 120, bitsPerSymbol: 2 }),
  ).toThrow('packBits');
  expect(() => encodeTransportBlock([1], { codedBits: 120, bitsPerSymbol: 64 })).toThrow('bitsPerSymbol must be');
  await expect(createTransportDecoder({ transportBlockSize: 6000, softBufferBits: 100 })).rejects.toThrow(
    'cannot hold a block',
  );
  await expect(createTransportDecoder({ transportBlockSize: 6000, crc: 'lte-24a' })).rejects.toThrow(
    "unknown option 'crc'",
  );
});
