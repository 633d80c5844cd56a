// One LTE receiver for blocks of any size.

import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { packBits } from '#src/index.js';
import { createPool } from '#src/pool/node.js';
import { createTransportDecoder, encodeTransportBlock } from '#src/transport/lte/index.js';
import { ROOT } from '../support/cli.js';
import { addNoise, randomBits, VARIANTS } from '../support/frames.js';

const pool = await createPool({ workers: 2 });
afterAll(() => pool.close());

const block = fc.record({
  transportBlockSize: fc.oneof(fc.constantFrom(16, 176, 6120, 6200, 14_112), fc.integer({ min: 1, max: 1000 })),
  rate: fc.constantFrom(0.2, 0.5, 0.85),
  esn0Db: fc.constantFrom(-4, -1, 3),
  versions: fc.constantFrom([0], [2], [0, 2], [0, 2, 3]),
  scrambling: fc.constantFrom(undefined, 77),
});

/** Blocks that are sent more than once share a HARQ buffer from `receiver`. */
function transmissionsOf(blocks, receiver) {
  return blocks.flatMap(({ transportBlockSize, rate, esn0Db, versions, scrambling }, seed) => {
    const payload = packBits(randomBits(transportBlockSize, seed));
    const harq = versions.length > 1 ? receiver.createHarqBuffer() : undefined;
    return versions.map((rv) => {
      const shape = { transportBlockSize, bitsPerSymbol: 2, rv, scrambling };
      const coded = encodeTransportBlock(payload, {
        ...shape,
        codedBits: 2 * Math.ceil((transportBlockSize + 40) / rate / 2),
      });
      return { soft: addNoise(coded, esn0Db, 1, 4 * seed + rv), ...shape, harq };
    });
  });
}

test('decodeAll and the pool give what decode gives, HARQ included', async () => {
  const variants = fc.constantFrom(...VARIANTS, { algorithm: 'adaptive', rescue: true });
  const property = fc.asyncProperty(
    fc.array(block, { maxLength: 30, size: 'max' }),
    variants,
    async (blocks, variant) => {
      const [local, shared] = [await createTransportDecoder(variant), await pool.createTransportDecoder(variant)];
      const inTurn = (receiver) =>
        transmissionsOf(blocks, receiver).map(({ soft, ...transmission }) => receiver.decode(soft, transmission));
      const expected = JSON.stringify(inTurn(local));
      expect(JSON.stringify(local.decodeAll(transmissionsOf(blocks, local)))).toBe(expected);
      expect(JSON.stringify(await shared.decodeAll(transmissionsOf(blocks, shared)))).toBe(expected);
      expect(JSON.stringify(await Promise.all(inTurn(shared)))).toBe(expected);
    },
  );
  await fc.assert(property, { numRuns: 15 });
});

test('the pool carries every type of value and every field of a result', async () => {
  const options = { agreement: true, rescue: true };
  const [local, shared] = [await createTransportDecoder(options), await pool.createTransportDecoder(options)];
  const shape = { transportBlockSize: 16, bitsPerSymbol: 2, scrambling: 0 };
  const types = [Int8Array, Int16Array, Int32Array, Float32Array, Float64Array];
  const transmissions = Array.from({ length: 200 }, (_, seed) => {
    const coded = encodeTransportBlock(packBits(randomBits(16, seed)), { ...shape, codedBits: 130 });
    return { soft: types[seed % 5].from(addNoise(coded, -4, 1, seed), (value) => 5 * value), ...shape };
  });
  const plain = { transportBlockSize: 176, bitsPerSymbol: 2 };
  const bits = encodeTransportBlock(packBits(randomBits(176, 1)), { ...plain, codedBits: 612 });
  transmissions.push({ soft: Int8Array.from(bits), ...plain });
  const expected = local.decodeAll(transmissions);
  expect(expected.some(({ rescued }) => rescued)).toBe(true);
  expect(expected.at(-1).oneSided).toBe(true);
  expect(await shared.decodeAll(transmissions)).toStrictEqual(expected);
});

test('a receiver of any size equals one of that size', async () => {
  const any = await createTransportDecoder();
  for (const transportBlockSize of [16, 1000, 7000]) {
    const [{ soft, ...transmission }] = transmissionsOf(
      [{ transportBlockSize, rate: 0.5, esn0Db: 3, versions: [0] }],
      any,
    );
    const result = any.decode(soft, transmission);
    expect(result).toEqual((await createTransportDecoder({ transportBlockSize })).decode(soft, { bitsPerSymbol: 2 }));
    expect(result).toMatchObject({ payload: packBits(randomBits(transportBlockSize, 0)), crcPassed: true });
  }
  expect(() => any.decode(new Int8Array(200), { bitsPerSymbol: 2 })).toThrow('needs its transportBlockSize');
});

test('after every size, a receiver holds under 64 MB', () => {
  const program = `
    import { loadEngine } from '#src/engine/load.js';
    import { createTransportDecoder } from '#src/transport/lte/index.js';
    const held = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
    const soft = new Int8Array(160000).map((_, i) => ((i * i) % 7) - 3);
    const before = held();
    const receiver = await createTransportDecoder({ maxIterations: 1 });
    for (let size = 16; size <= 75376; size += size < 6200 ? 8 : 64) {
      receiver.decode(soft.subarray(0, 2 * size + 48), { transportBlockSize: size, bitsPerSymbol: 2 });
    }
    console.log(held() - before + (await loadEngine('test')).memoryBytes, receiver.decode.length);`;
  const output = execFileSync(process.execPath, ['--expose-gc', '--input-type=module', '-e', program], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  expect(Number.parseInt(output, 10)).toBeLessThan(64e6);
});
