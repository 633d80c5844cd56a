import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createDecoder, customCode, encode, packBits } from '#src/index.js';
import { differences, fingerprints, frameErrors, noisyFrames, randomPermutation } from '../support/frames.js';
import { bitsOfHex, describeVectors, vectorBytes, vectors } from '../support/vectors.js';

const polynomialsOf = ({ constraintLength, feedback, forward }) => ({
  constraintLength,
  feedback: Number.parseInt(feedback, 8),
  forward: forward.map((digits) => Number.parseInt(digits, 8)),
});
const hexOf = (bits) => Buffer.from(packBits(bits)).toString('hex');

describeVectors('outside vectors', () => {
  test.each([
    ['itpp', () => ({})],
    ['sionna', ({ rate, terminate }) => ({ rate, tail: terminate ? 'sionna' : 'none' })],
  ])("%s's codewords, which also decode", async (tool, changesOf) => {
    const { interleavers, cases } = vectors(`polynomials/encoder-${tool}`);
    for (const each of cases) {
      const code = customCode({
        interleaver: interleavers[each.K],
        polynomials: polynomialsOf(each),
        ...changesOf(each),
      });
      const bits = bitsOfHex(each.input, each.K);
      expect([code.codedLength, hexOf(encode(code, bits))]).toEqual([each.n, each.output]);
      const soft = Int8Array.from(bitsOfHex(each.output, each.n), (bit) => 1 - 2 * bit);
      expect(differences((await createDecoder({ code })).decode(soft).bits, bits)).toBe(0);
    }
  });

  test("CommPy's three arrays", () => {
    const { K, interleaver, input, cases } = vectors('polynomials/encoder-commpy');
    for (const { equivalent, systematic, parity1, parity2 } of cases) {
      const code = customCode({ interleaver, polynomials: polynomialsOf(equivalent), tail: 'none' });
      expect(hexOf(encode(code, bitsOfHex(input, K), { layout: 'streams' }))).toBe(systematic + parity1 + parity2);
    }
  });

  test.each([{}, { algorithm: 'max-log' }, { backend: 'js' }])("IT++'s noisy frames, with %o", async (variant) => {
    const { interleaver, cases } = vectors('polynomials/noisy');
    const soft = new Int8Array(vectorBytes('polynomials/noisy.i8').buffer);
    for (const each of cases) {
      const decoder = await createDecoder({
        code: customCode({ interleaver, polynomials: polynomialsOf(each) }),
        ...variant,
      });
      expect(hexOf(decoder.decode(soft.subarray(each.offset, each.offset + each.length)).bits)).toBe(each.input);
    }
  });
});

test('any code decodes through noise, and a batch equals its frames', async () => {
  const codes = [
    [3, 0o7, 0o5],
    [4, 0o15, 0o13, 0o17],
    [5, 0o23, 0o35],
    [5, 0o23, 0o33, 0o25, 0o37],
    [6, 0o75, 0o53],
  ];
  const property = fc.asyncProperty(
    fc.constantFrom(...codes),
    fc.integer({ min: 40, max: 3000 }),
    fc.constantFrom('max-star', 'max-log'),
    fc.constantFrom(undefined, 'none'),
    async ([constraintLength, feedback, ...forward], size, algorithm, tail) => {
      const code = customCode({
        interleaver: randomPermutation(size),
        polynomials: { constraintLength, feedback, forward },
        tail,
      });
      const { sent, soft, frame } = noisyFrames(code, { frames: 9, ebn0Db: 9 });
      const decoder = await createDecoder({ code, algorithm, softOutput: true });
      const results = decoder.decodeBatch(soft);
      expect(frameErrors(results, sent)).toBe(0);
      expect(fingerprints(results)).toEqual(fingerprints(sent.map((_, i) => decoder.decode(frame(i)))));
    },
  );
  await fc.assert(property, { numRuns: 30, seed: 1 });
});

test.each([
  [{ constraintLength: 3, feedback: 0o4, forward: [0o5] }, 'feeds nothing back'],
  [{ constraintLength: 4, feedback: 0o7, forward: [0o15] }, 'lacks its tap on D^0'],
  [{ constraintLength: 3, feedback: 0o7, forward: [0o7] }, 'cancels the feedback'],
  [{ constraintLength: 5, feedback: 23, forward: [35] }, 'write 0o35'],
  [{ constraintLength: 7, feedback: 0o133, forward: [0o171] }, 'from 3 to 6'],
])('%o is refused', (polynomials, reason) => {
  expect(() => customCode({ interleaver: randomPermutation(40), polynomials })).toThrow(reason);
});
