import { expect, test } from 'vitest';
import { loadEngine } from '#src/engine/load.js';
import { cdma2000, createDecoder, customCode, lte } from '#src/index.js';
import { frameErrors, noise, noisyFrames, randomPermutation, VARIANTS } from '../support/frames.js';

test('a longer batch needs no more memory, and results survive when it does grow', async () => {
  const engine = await loadEngine('test');
  const code = lte(1024);
  const { soft, sent } = noisyFrames(code, { frames: 320, ebn0Db: 3 });
  const decoder = await createDecoder({ code, softOutput: true });
  decoder.decodeBatch(soft.subarray(0, 16 * code.codedLength));
  const before = engine.memoryBytes;
  const results = decoder.decodeBatch(soft);
  const softBefore = results[0].soft.slice();
  expect(engine.memoryBytes).toBe(before);

  const largest = cdma2000(20730, { rate: '1/5' });
  for (const variant of VARIANTS) {
    const options = {
      code: largest,
      crc: 'cdma2000-16',
      stopWhenStable: true,
      layout: 'streams',
      maxIterations: 1,
      ...variant,
    };
    (await createDecoder(options)).decodeBatch(noise(17 * largest.codedLength));
  }
  expect(engine.memoryBytes).toBeGreaterThan(before);
  expect(engine.memoryBytes).toBeLessThan(16 * 2 ** 20);

  const huge = customCode({ interleaver: randomPermutation(400_000) });
  (await createDecoder({ code: huge, maxIterations: 1 })).decode(noise(huge.codedLength));
  expect([frameErrors(results, sent), results[0].soft]).toEqual([0, softBefore]);
  expect(frameErrors(decoder.decodeBatch(soft), sent)).toBe(0);
});
