// Every kind of symbol must count, in both arrangements of the lanes.

import { describe, expect, test } from 'vitest';
import { motherPositions } from '#src/codes/puncturing.js';
import { flipSigns } from '#src/decoder/flip.js';
import { cdma2000, createDecoder, encode, evdo, lte, umts } from '#src/index.js';
import { bpsk, differences, frameErrors, randomBits, VARIANTS } from '../support/frames.js';

/** Clean frames with only the symbols that `keep(step, column)` chooses, decoded one by one and as a batch. */
async function errorsWith(code, variant, keep) {
  const positions = motherPositions(code);
  const sent = Array.from({ length: 16 }, (_, i) => randomBits(code.blockSize, i));
  const frames = sent.map((bits) =>
    bpsk(encode(code, bits)).map((value, i) => value * keep(Math.floor(positions[i] / 5), positions[i] % 5)),
  );
  const decoder = await createDecoder({ code, ...variant });
  const batch = decoder.decodeBatch(frames.flatMap((frame) => [...frame]));
  return [frameErrors(frames.map(decoder.decode), sent), frameErrors(batch, sent)];
}

describe.each([...VARIANTS, { backend: 'js' }])('%j', (variant) => {
  test.each([umts(41), lte(256), cdma2000(378), evdo(250)])(
    "the first tail restores $name's last three bits",
    async (code) => {
      const size = code.blockSize;
      const data = (step, column) => step < size - 3 && column < 3;
      expect(
        await errorsWith(code, variant, (step, column) => data(step, column) || (step >= size && step < size + 3)),
      ).toEqual([0, 0]);
      expect(Math.min(...(await errorsWith(code, variant, data)))).toBeGreaterThan(8);
    },
  );

  test.each([umts(41), lte(256), cdma2000(378), evdo(250)])(
    "the second tail restores $name's last three",
    async (code) => {
      const size = code.blockSize;
      const last = [...code.interleaver.slice(-3)];
      const data = (step, column) =>
        column === 0 ? step < size && !last.includes(step) : column > 2 && step < size - 3;
      expect(await errorsWith(code, variant, (step, column) => data(step, column) || step >= size + 3)).toEqual([0, 0]);
      expect(Math.min(...(await errorsWith(code, variant, data)))).toBeGreaterThan(8);
    },
  );

  test.each([2, 4])('the second parity in column %d restores erased bits', async (parity) => {
    const code = cdma2000(378, { rate: '1/5' });
    const keep = (step, column) => column === parity || (column === 0 && step % 3 !== 0);
    expect(await errorsWith(code, variant, keep)).toEqual([0, 0]);
  });
});

test.each([Int8Array, Int16Array, Float32Array, Float64Array])(
  'descrambling negates every value of an %O, and saturates',
  (Type) => {
    const flips = randomBits(259);
    const values = Type.from({ length: 4 * flips.length }, (_, i) => (i % 256) - 128);
    const highest = Type === Int8Array ? 127 : Infinity;
    const expected = Array.from(values, (value, i) => Math.min(flips[i % flips.length] ? -value : value, highest));
    expect(differences(flipSigns(values, flips), expected)).toBe(0);
  },
);
