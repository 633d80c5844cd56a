import { describe, expect, test } from 'vitest';
import { CRC_CATALOGUE } from '#src/codes/crc.js';
import { createDecoder, encode, lte, umts } from '#src/index.js';
import { bpsk, differences, frameErrors, noise, noisyFrames, randomBits, VARIANTS } from '../support/frames.js';

describe.each([...VARIANTS, { backend: 'js' }])('%j', (variant) => {
  const code = umts(301);
  const crc = 'lte-24a';
  const good = noisyFrames(code, { ebn0Db: 1, crc });
  const run = async (options, soft = good.soft) => (await createDecoder({ code, ...variant, ...options })).decode(soft);

  test('without a test it runs to the limit', async () => {
    expect(await run({ maxIterations: 5 })).toEqual({ bits: good.sent[0], iterations: 5, stoppedBy: 'limit' });
  });

  test('the CRC stops it at the first iteration that is right', async () => {
    const { iterations, ...rest } = await run({ crc, extrinsicScale: 0.75 });
    expect(rest).toEqual({ bits: good.sent[0], stoppedBy: 'crc', crcPassed: true });
    const shorter = await run({ crc, extrinsicScale: 0.75, maxIterations: iterations - 1 });
    expect(shorter).toMatchObject({ stoppedBy: 'limit', crcPassed: false });
    expect(differences(shorter.bits, good.sent[0])).toBeGreaterThan(0);
  });

  test('minIterations and crcPasses delay it', async () => {
    const { iterations } = await run({ crc });
    expect((await run({ crc, crcPasses: 3 })).iterations).toBe(iterations + 2);
    expect(await run({ crc, minIterations: 6 })).toMatchObject({ iterations: 6, stoppedBy: 'crc' });
    expect(await run({ crc, minIterations: 8, crcPasses: 2 })).toMatchObject({ stoppedBy: 'limit', crcPassed: true });
  });

  test('every CRC passes its own frames and fails on one wrong bit anywhere', async () => {
    const custom = { width: 32, polynomial: 0x04c11db7, init: 0xffffffff, xorOut: 0xffffffff, trailingBits: 2 };
    for (const other of [...Object.keys(CRC_CATALOGUE), custom]) {
      const [bits] = noisyFrames(code, { ebn0Db: 9, crc: other }).sent;
      const decoder = await createDecoder({ code, crc: other, maxIterations: 1, ...variant });
      const passes = (block) => decoder.decode(bpsk(encode(code, block))).crcPassed;
      expect([bits, ...[0, 150, 296, 298].map((i) => bits.with(i, bits[i] ^ 1))].map(passes)).toEqual([
        true,
        false,
        false,
        false,
        false,
      ]);
    }
  });

  test('a higher SNR threshold stops later, and noise never meets it', async () => {
    const [low, high] = [await run({ snrThreshold: 3 }), await run({ snrThreshold: 60, maxIterations: 16 })];
    expect([low.stoppedBy, high.stoppedBy]).toEqual(['snr', 'snr']);
    expect(high.iterations).toBeGreaterThan(low.iterations);
    expect(high.bits).toEqual(good.sent[0]);
    expect((await run({ snrThreshold: 10 }, noise(code.codedLength))).stoppedBy).toBe('limit');
  });

  test('stable decisions stop it one iteration after they settle', async () => {
    const { iterations } = await run({ crc });
    expect(await run({ stopWhenStable: true })).toEqual({
      bits: good.sent[0],
      iterations: iterations + 1,
      stoppedBy: 'stable',
    });
  });

  test('silence is not success, but a real frame of zeros is', async () => {
    const zeros = bpsk(new Uint8Array(code.codedLength));
    expect((await run({ crc }, zeros)).crcPassed).toBe(true);
    for (const heard of [0, 1, 60, 250]) {
      const result = await run({ crc }, zeros.slice().fill(0, heard));
      expect(result).toMatchObject({ crcPassed: false, stoppedBy: 'limit', bits: new Uint8Array(301) });
    }
  });
});

test.each(VARIANTS)('in a mixed batch each frame stops by itself, with %j', async (variant) => {
  const code = lte(128);
  const { soft, sent, frame } = noisyFrames(code, { frames: 200, ebn0Db: 4, crc: 'lte-24b' });
  for (let i = 0; i < 200; i += 8)
    frame(i).set(i % 16 ? noise(code.codedLength, i) : bpsk(randomBits(code.codedLength), 0));
  const results = (await createDecoder({ code, crc: 'lte-24b', ...variant })).decodeBatch(soft);
  expect(results.map((result) => result.crcPassed)).toEqual(sent.map((_, i) => i % 8 !== 0));
  expect(results.map((result) => result.iterations === 8)).toEqual(sent.map((_, i) => i % 8 === 0));
  expect(frameErrors(results, sent)).toBe(25);
});
