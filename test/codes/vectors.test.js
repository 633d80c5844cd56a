import { expect, test } from 'vitest';
import { CDMA2000_BLOCK_SIZES } from '#src/codes/cdma2000.js';
import { appendCrc, cdma2000, createDecoder, customCode, encode, evdo, lte, umts } from '#src/index.js';
import { addNoise, differences, VARIANTS } from '../support/frames.js';
import { bitsOfHex, describeVectors, digestOf, vectors } from '../support/vectors.js';

const family = (size) => (CDMA2000_BLOCK_SIZES.includes(size) ? cdma2000 : evdo);

/** The outside codeword must be ours, and must decode through noise that flips some of it. */
async function checkCodeword(code, input, coded) {
  expect(differences(encode(code, input), coded), code.name).toBe(0);
  const soft = addNoise(coded, code.blockSize < 200 ? 4.5 : 2.5, code.blockSize / code.codedLength);
  expect(
    differences(
      soft.map((value) => value < 0),
      coded,
    ),
  ).toBeGreaterThan(0);
  for (const variant of VARIANTS) {
    const decoder = await createDecoder({ code, ...variant });
    expect(differences(decoder.decode(soft).bits, input), code.name).toBe(0);
  }
}

describeVectors('outside vectors', () => {
  test.each([
    ['umts', umts, 5075],
    ['lte', lte, 188],
  ])('every %s interleaver', (name, create, count) => {
    const { digests } = vectors(`${name}/interleaver-digests`);
    expect(Object.keys(digests)).toHaveLength(count);
    expect(Object.keys(digests).filter((size) => digestOf(create(Number(size)).interleaver) !== digests[size])).toEqual(
      [],
    );
  });

  test('whole UMTS tables', () => {
    for (const [size, table] of Object.entries(vectors('umts/interleaver-tables').tables)) {
      expect(differences(umts(Number(size)).interleaver, table)).toBe(0);
    }
  });

  test('cdma2000 and EV-DO interleavers', () => {
    for (const { K, digest } of vectors('cdma2000/interleaver').cases)
      expect(digestOf(family(K)(K).interleaver)).toBe(digest);
  });

  test('UMTS codewords', async () => {
    for (const { K, input, output } of vectors('umts/encoder').cases) {
      await checkCodeword(umts(K), bitsOfHex(input, K), bitsOfHex(output, 3 * K + 12));
    }
  });

  test('LTE codewords, in transmit order and as streams', async () => {
    for (const { K, input, d0, d1, d2 } of vectors('lte/encoder').cases) {
      const streams = [d0, d1, d2].map((hex) => [...bitsOfHex(hex, K + 4)]);
      const coded = streams[0].flatMap((bit, k) => [bit, streams[1][k], streams[2][k]]);
      await checkCodeword(lte(K), bitsOfHex(input, K), coded);
      const decoder = await createDecoder({ code: lte(K), layout: 'streams' });
      expect(differences(decoder.decode(addNoise(streams.flat(), 4, 1 / 3)).bits, bitsOfHex(input, K))).toBe(0);
    }
  });

  test.each([
    ['1xbts', evdo, '1/5'],
    ['cml', cdma2000, '1/5-xxx'],
  ])('3GPP2 codewords from %s', async (source, create, ownFifth) => {
    for (const { K, input, output } of vectors(`cdma2000/encoder-${source}`).cases) {
      for (const [name, hex] of Object.entries(output)) {
        const rate = name.slice(0, 3);
        const tail = name === '1/5' ? 'X X Y0 Y1 Y1' : 'X X X Y0 Y1';
        const isStandard = rate !== '1/5' || name === ownFifth;
        const code = isStandard ? create(K, { rate }) : customCode({ interleaver: create(K).interleaver, rate, tail });
        await checkCodeword(code, bitsOfHex(input, K), bitsOfHex(hex, Number(rate[2]) * (K + 6)));
      }
    }
  });

  test('UMTS CRCs', () => {
    for (const { L, inputBits, input, parity } of vectors('umts/crc').cases) {
      expect(appendCrc(bitsOfHex(input, inputBits), `umts-${L}`).slice(inputBits).join('')).toBe(parity);
    }
  });

  test.each([...VARIANTS, { backend: 'js' }])("TI's example frame with %j", async (variant) => {
    const { x, a, aPrimeEncoderOrder, tailSigned, interleaver, bits } = vectors('ti/sa-3gpp-r13-n40').derived;
    const soft = Int8Array.from([...x.flatMap((value, k) => [value, a[k], aPrimeEncoderOrder[k]]), ...tailSigned]);
    for (const scale of [4, 'auto']) {
      const decoder = await createDecoder({
        code: customCode({ interleaver }),
        sign: 'positive-is-one',
        scale,
        ...variant,
      });
      expect([...decoder.decode(soft).bits]).toEqual(bits);
      expect([...decoder.decodeBatch([...soft, ...soft])[1].bits]).toEqual(bits);
    }
  });
});
