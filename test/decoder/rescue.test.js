import { expect, test } from 'vitest';
import { ccsds, createDecoder, lte } from '#src/index.js';
import { differences, frameErrors, noise, noisyFrames } from '../support/frames.js';

const crc = 'lte-24a';
const RESCUE = { algorithm: 'adaptive', rescue: true };

async function decodeWith(code, soft, ...variants) {
  return Promise.all(
    variants.map(async (variant) => (await createDecoder({ code, crc, ...variant })).decodeBatch(soft)),
  );
}

test.each([
  [lte(256), 0.6, 1500],
  [lte(1024), 0.3, 400],
  [ccsds(1784), 0.8, 60],
])('adaptive loses no more than max* on $name', async (code, ebn0Db, frames) => {
  const { sent, soft } = noisyFrames(code, { frames, ebn0Db, crc });
  const [star, adaptive] = (await decodeWith(code, soft, {}, { algorithm: 'adaptive' })).map((results) =>
    frameErrors(results, sent),
  );
  expect(star).toBeGreaterThan(frames / 20);
  expect(adaptive).toBeLessThanOrEqual(1.05 * star);
});

test.each([
  [40, 1.5, 3000, 0.1],
  [104, 1.1, 3000, 0.12],
  [256, 0.9, 2000, 0.5],
  [1024, 0.45, 600, 0.4],
])(
  'rescue of lte(%d) finds frames that max* lost, marks them, and passes no wrong one',
  async (size, ebn0Db, frames, share) => {
    const { sent, soft } = noisyFrames(lte(size), { frames, ebn0Db, crc });
    const [plain, star, adaptive] = await decodeWith(lte(size), soft, {}, { rescue: true }, RESCUE);
    for (const results of [star, adaptive]) {
      expect(frameErrors(results, sent)).toBeLessThan(share * frameErrors(plain, sent));
      expect(results.filter(({ bits, crcPassed }, i) => crcPassed && differences(bits, sent[i]) > 0)).toEqual([]);
    }
    expect(star.map(({ rescued }) => rescued === true)).toEqual(
      star.map(({ crcPassed }, i) => crcPassed && !plain[i].crcPassed),
    );
  },
);

test.each([40, 104, 256])('nothing is rescued from noise or from a wrong CRC in lte(%d)', async (size) => {
  const code = lte(size);
  for (const soft of [
    noise(300 * code.codedLength),
    noisyFrames(code, { frames: 300, ebn0Db: 2.5, crc: 'lte-24b' }).soft,
  ]) {
    const [results] = await decodeWith(code, soft, RESCUE);
    expect(results.filter(({ crcPassed }) => crcPassed)).toEqual([]);
  }
});

test.each([{ algorithm: 'adaptive' }, { rescue: true }])('%o needs a CRC', async (options) => {
  await expect(createDecoder({ code: lte(40), ...options })).rejects.toMatchObject({
    code: 'ERR_INVALID_TYPE',
    option: 'crc',
  });
});
