import { expect, test } from 'vitest';
import { createSynchronizer, randomizerSequence, syncMarker } from '#src/ccsds/index.js';
import { appendCrc, ccsds, createDecoder, encode, packBits } from '#src/index.js';
import { differences } from '../support/frames.js';
import { bitsOfHex, describeVectors, digestOf, vectorBytes, vectors } from '../support/vectors.js';

const hexOf = (bits) => Buffer.from(packBits(bits)).toString('hex');
const sign = 'positive-is-one';

describeVectors('outside vectors', () => {
  test('interleavers', () => {
    const { cases } = vectors('ccsds/interleaver');
    expect(cases.map(({ K }) => digestOf(ccsds(K).interleaver))).toEqual(cases.map(({ digest }) => digest));
  });

  test('codewords, and streams with a marker and the randomiser', () => {
    for (const { K, input, output, transmitted = {} } of vectors('ccsds/encoder').cases) {
      const bits = bitsOfHex(input);
      expect(differences(appendCrc(bits.subarray(0, -16), 'ccsds-16'), bits)).toBe(0);
      for (const [rate, hex] of Object.entries(output)) expect(hexOf(encode(ccsds(K, { rate }), bits))).toBe(hex);
      for (const [rate, hex] of Object.entries(transmitted)) {
        expect(hexOf([...syncMarker(rate), ...encode(ccsds(K, { rate }), bits, { randomizer: 'short' })])).toBe(hex);
      }
    }
  });

  test.each(['short', 'long'])('the %s randomiser', (name) => {
    const { length, bits } = vectors('ccsds/randomizer')[name];
    expect(hexOf(randomizerSequence(name, length))).toBe(bits);
  });

  test("the CRC of spacecraft's frames", () => {
    const { frames } = vectors('ccsds/air-frames');
    const passes = ({ frame }) => hexOf(appendCrc(bitsOfHex(frame).subarray(0, -16), 'ccsds-16')) === frame;
    expect(frames.map(passes)).toEqual(frames.map(({ crcPasses }) => crcPasses));
  });

  test.each([{}, { algorithm: 'max-log' }, { backend: 'js' }])(
    'the recordings of DSLWP-B and of ccsds-tc, with %o',
    async (variant) => {
      const [air, other] = [vectors('ccsds/air-dslwp-b'), vectors('ccsds/ccsds-tc')];
      for (const { K, rate, randomizer, file, frame } of [
        ...air.recordings.map((each) => ({ ...air, ...each })),
        other,
      ]) {
        const decoder = await createDecoder({
          code: ccsds(K, { rate }),
          sign,
          randomizer: randomizer ?? 'none',
          ...variant,
        });
        expect(hexOf(decoder.decode(new Float32Array(vectorBytes(`ccsds/${file}`).buffer)).bits)).toBe(frame);
      }
    },
  );

  test.each([{}, { algorithm: 'max-log' }, { algorithm: 'adaptive', rescue: true }])(
    'noisy codewords, with %o',
    async (variant) => {
      const soft = new Int8Array(vectorBytes('ccsds/noisy.i8').buffer);
      for (const { K, rate, offset, length, frame } of vectors('ccsds/noisy').cases) {
        const decoder = await createDecoder({ code: ccsds(K, { rate }), crc: 'ccsds-16', sign, ...variant });
        const { bits, crcPassed } = decoder.decode(soft.subarray(offset, offset + length));
        expect([hexOf(bits), crcPassed]).toEqual([frame, true]);
      }
    },
  );

  test('streams', async () => {
    for (const { file, K, rate, randomizer, inverted, frames } of vectors('ccsds/streams').streams) {
      const code = ccsds(K, { rate });
      const synchronizer = createSynchronizer({ code, randomizer: randomizer ?? 'none' });
      const decoder = await createDecoder({ code, crc: 'ccsds-16' });
      const found = [...synchronizer.push(new Int8Array(vectorBytes(`ccsds/${file}`).buffer)), ...synchronizer.end()];
      expect(
        found.map(({ offset, soft }) => ({ markerOffset: offset, frame: hexOf(decoder.decode(soft).bits) })),
      ).toEqual(frames);
      expect(new Set(found.map((codeword) => codeword.sign))).toEqual(new Set([inverted ? 'positive-is-zero' : sign]));
    }
  });
});
