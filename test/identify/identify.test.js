import { expect, test } from 'vitest';
import { parseCode } from '#src/formats/index.js';
import { identify } from '#src/identify/index.js';
import { customCode, lte } from '#src/index.js';
import { noise, noisyFrames, randomPermutation } from '../support/frames.js';
import { describeVectors, vectors } from '../support/vectors.js';

test.each([
  ['lte:6144', 'lte-24b', 0.8, 1],
  ['lte:1024', 'lte-24a', 12, 4],
  ['umts:1024', 'umts-16', 1.5, 1],
  ['lte:40', 'lte-24a', 4, 1],
  ['umts:333', undefined, 2, 7],
  ['cdma2000:378:1/4', 'cdma2000-16', 2, 2],
  ['cdma2000:1146:1/2', 'cdma2000-8', 3, 3],
  ['evdo:1018:1/5', 'evdo-24', 1.5, 1],
])('%s with CRC %s is found, whatever its sign and layout', async (name, crc, ebn0Db, frames) => {
  const code = parseCode(name);
  const streams = Math.round(code.codedLength / code.blockSize);
  const { frame } = noisyFrames(code, { frames, ebn0Db, crc });
  for (const sign of ['positive-is-zero', 'positive-is-one']) {
    for (const layout of ['interleaved', 'streams']) {
      const arrange = (values) =>
        layout === 'streams'
          ? Array.from({ length: streams }, (_, s) => values.filter((_, i) => i % streams === s)).flat()
          : values;
      const soft = Array.from({ length: frames }, (_, i) => arrange([...frame(i)])).flat();
      const [{ agreement: _, ...best }] = await identify(
        soft.map((value) => (sign === 'positive-is-one' ? -value : value)),
      );
      expect(best).toEqual({ code: name, crc, sign, layout, fits: true });
    }
  }
});

test('nothing fits 100 captures of noise', async () => {
  const claims = [];
  for (let seed = 0; seed < 100; seed++) {
    const length = [132, 132, 135, 156, 264, 256, 768, 1152, 3084, 18444][seed % 10];
    claims.push(...(await identify(noise(length, seed))).filter(({ fits }) => fits));
  }
  expect(claims).toEqual([]);
});

test('nor silence, a constant, or a code with an interleaver of its own', async () => {
  const stranger = (ebn0Db) => noisyFrames(customCode({ interleaver: randomPermutation(512) }), { ebn0Db }).soft;
  for (const soft of [
    new Int8Array(1548),
    new Int8Array(1548).fill(5),
    new Int8Array(1548).fill(-5),
    stranger(3),
    stranger(15),
  ]) {
    expect((await identify(soft)).filter(({ fits }) => fits)).toEqual([]);
  }
  expect(await identify(noise(131))).toEqual([]);
});

test('nor complex noise with an offset', async () => {
  const candidates = await identify(
    noise(492, 154).map((value) => 9 + value),
    { complex: true },
  );
  expect(candidates.filter(({ fits }) => fits)).toEqual([]);
});

test('frames are found at the end of a long capture that comes in pieces', async () => {
  const { soft } = noisyFrames(lte(1024), { frames: 300, ebn0Db: 2, crc: 'lte-24b' });
  async function* pieces() {
    for (let i = 0; i < 5; i++) yield i % 2 ? new Float32Array(soft.length) : noise(soft.length, i);
    yield soft;
  }
  const searches = new Set();
  const [best] = await identify(pieces(), { onProgress: ({ search }) => searches.add(search) });
  expect(best).toMatchObject({ code: 'lte:1024', crc: 'lte-24b', fits: true });
  expect([...searches][0]).toContain('LTE');
});

describeVectors('outside vectors', () => {
  test('each recorded transmission of one LTE block is named as a transport block', async () => {
    const blocks = ['live-network', 'amarisoft', 'sidelink'].flatMap((name) => vectors(`lte/air-${name}`).blocks);
    for (const { tbs, transmissions } of blocks.filter(({ blockSizes }) => blockSizes.length === 1)) {
      for (const { llr, rv } of transmissions) {
        const [{ transportBlockSize, rv: found = 0, sign, fits }] = await identify(llr);
        expect([transportBlockSize, found, sign, fits]).toEqual([tbs, rv, 'positive-is-zero', true]);
      }
    }
  });
});
