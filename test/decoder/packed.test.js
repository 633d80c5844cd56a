import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { createDecoder, lte, STOP_REASONS, umts, unpackBits } from '#src/index.js';
import { createPool } from '#src/pool/node.js';
import { fingerprints, noisyFrames, VARIANTS } from '../support/frames.js';

const pool = await createPool({ workers: 2 });
afterAll(() => pool.close());

function unpack({ frames, bytes, iterations, stoppedBy, crcPassed, rescued, agreement, soft }, size) {
  const perFrame = Math.ceil(size / 8);
  expect(bytes).toHaveLength(frames * perFrame);
  return Array.from({ length: frames }, (_, i) => ({
    bits: unpackBits(bytes.subarray(i * perFrame, (i + 1) * perFrame), size),
    iterations: iterations[i],
    stoppedBy: STOP_REASONS[stoppedBy[i]],
    crcPassed: crcPassed && crcPassed[i] === 1,
    rescued: rescued?.[i] === 1 || undefined,
    agreement: agreement?.[i],
    soft: soft?.slice(i * size, (i + 1) * size),
  }));
}

test('every path gives what decode gives, to the bit', async () => {
  const crc = 'lte-24a';
  const withCrc = [...VARIANTS, { algorithm: 'adaptive' }].flatMap((variant) =>
    [false, true].map((rescue) => ({ ...variant, crc, rescue })),
  );
  let earlier;
  const property = fc.asyncProperty(
    fc.oneof(fc.constantFrom(40, 104, 256, 1024).map(lte), fc.integer({ min: 41, max: 1500 }).map(umts)),
    fc.constantFrom(...VARIANTS, ...withCrc),
    fc.record({ softOutput: fc.boolean(), agreement: fc.boolean() }),
    fc.integer({ min: 0, max: 70 }),
    fc.constantFrom(0.5, 1.5, 4),
    async (code, variant, extras, frames, ebn0Db) => {
      const options = { code, ...variant, ...extras };
      const { sent, soft, frame } = noisyFrames(code, {
        frames,
        ebn0Db,
        crc,
        channel: frames % 3 ? 'awgn' : 'rayleigh',
      });
      const [local, shared] = [await createDecoder(options), await pool.createDecoder(options)];
      const expected = fingerprints(sent.map((_, i) => local.decode(frame(i))));
      const packed = local.decodePacked(soft, earlier);
      expect(packed).toBe(earlier ?? packed);
      earlier = packed;
      expect(fingerprints(unpack(packed, code.blockSize))).toEqual(expected);
      expect(fingerprints(local.decodeBatch(soft))).toEqual(expected);
      expect(fingerprints(unpack(await shared.decodePacked(soft), code.blockSize))).toEqual(expected);
    },
  );
  await fc.assert(property, { numRuns: 120 });
});

test('an earlier result with room keeps its arrays', async () => {
  const decoder = await createDecoder({ code: lte(40) });
  const first = decoder.decodePacked(new Int8Array(5 * 132));
  const { buffer } = first.bytes;
  expect(decoder.decodePacked(new Int8Array(3 * 132), first).bytes.buffer).toBe(buffer);
  expect(() => decoder.decodePacked(new Int8Array(132), new Uint8Array(5))).toThrow('an earlier result');
});
