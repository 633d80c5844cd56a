import { afterEach, expect, test, vi } from 'vitest';
import { createDecoder, lte } from '#src/index.js';
import { Inputs } from '#src/pool/inputs.js';
import { createPool } from '#src/pool/node.js';
import { createTransportDecoder } from '#src/transport/lte/index.js';
import { noise } from '../support/frames.js';

afterEach(() => vi.unstubAllGlobals());

const MIB = 2 ** 20;
const isShared = (array) => array.buffer instanceof SharedArrayBuffer;

test('shared memory is bounded, used again, and never lent to two calls', () => {
  const inputs = new Inputs();
  const take = (count) => Array.from({ length: count }, () => inputs.take(new Int16Array(0), 4 * MIB));
  const first = take(10);
  expect(first.map(isShared)).toEqual([...new Array(8).fill(true), false, false]);
  for (const array of first) inputs.give(array);
  const again = take(10).map(({ buffer }) => buffer);
  expect(new Set(again).size).toBe(10);
  expect(again.every((buffer) => first.some((array) => array.buffer === buffer))).toBe(true);
});

test.each([true, false])('a call after an aborted one is right, with crossOriginIsolated %s', async (isolated) => {
  vi.stubGlobal('crossOriginIsolated', isolated);
  expect(isShared(new Inputs().take(new Int8Array(MIB)))).toBe(isolated);
  const [pool, options] = [await createPool({ workers: 2 }), { code: lte(1024) }];
  const [local, shared] = [await createDecoder(options), await pool.createDecoder(options)];
  const [dropped, soft] = [1, 2].map((seed) => noise(200 * local.frameLength, seed));
  const controller = new AbortController();
  const aborted = shared.decodePacked(dropped, { signal: controller.signal });
  controller.abort(new Error('enough'));
  await expect(aborted).rejects.toThrow('enough');
  expect(await shared.decodePacked(soft)).toEqual(local.decodePacked(soft));

  const transmissions = [{ soft: soft.subarray(0, 60_000), transportBlockSize: 20_000, bitsPerSymbol: 2 }];
  expect(await (await pool.createTransportDecoder()).decodeAll(transmissions)).toEqual(
    (await createTransportDecoder()).decodeAll(transmissions),
  );
  await pool.close();
});
