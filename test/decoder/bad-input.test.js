import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { createDecoder, lte } from '#src/index.js';
import { frameErrors, noisyFrames } from '../support/frames.js';

const code = lte(512);
const { soft, sent, frame } = noisyFrames(code, { frames: 20, ebn0Db: 3 });

describe.each([{}, { scale: 1 }, { precision: 8 }, { backend: 'js', maxIterations: 3 }])('%j', (variant) => {
  test.each([
    [
      'decode',
      frame(0).subarray(12),
      'decode: expected 1548 soft values for lte(512), got 1536; are the 12 tail values missing?',
    ],
    ['decode', soft, 'decodeBatch takes several frames'],
    ['decodeBatch', soft.subarray(5), 'a multiple of 1548 soft values for lte(512), got 30955, which leaves 1543 over'],
    ['decode', frame(0).with(1547, Number.NaN), 'index 1547 is NaN'],
    [
      'decode',
      new Float32Array(Uint32Array.from(frame(0), (_, i) => (i === 3 ? 0xffc00001 : 0)).buffer),
      'index 3 is NaN',
    ],
    ['decodeBatch', soft.with(1548 * 9 + 4, Number.NaN), 'index 13936 (frame 9, value 4) is NaN'],
    ['decode', new Uint8Array(1548), 'got a Uint8Array, which is unsigned'],
    ['decode', Buffer.alloc(1548), 'signed bytes in a Buffer'],
    ['decode', [...frame(0)].with(7, '1'), "got '1' at index 7"],
    ['decodeBatch', [frame(0), frame(1)], 'back to back in one flat array'],
    ['decode', undefined, 'got undefined'],
  ])('%s names mistake %# and works afterwards', async (method, input, message) => {
    const decoder = await createDecoder({ code, ...variant });
    expect(() => decoder[method](input)).toThrow(message);
    expect(frameErrors(decoder.decodeBatch(soft.subarray(0, 1548 * 9)), sent.slice(0, 9))).toBe(0);
  });
});

test.each([
  [{ code, maxIteration: 4 }, "unknown option 'maxIteration'; did you mean 'maxIterations'?"],
  [{ code, colour: 4 }, "unknown option 'colour'; the options are code, crc"],
  [{ code, algorithm: 'maxlog' }, "did you mean 'max-log'?"],
  [{ code, maxIterations: 33 }, 'maxIterations must be an integer from 1 to 32, got 33'],
  [{ code, minIterations: 9 }, 'minIterations 9 is above maxIterations 8'],
  [{ code, precision: 8, algorithm: 'max-star' }, 'precision 8 has no room for max*'],
  [{ code, scale: 0 }, 'scale'],
  [{ code, extrinsicScale: [0.7] }, 'needs 16 factors'],
  [{ code, wasmModule: new Uint8Array(8) }, 'must be a WebAssembly.Module'],
  [{ code: 'lte' }, 'code must come from umts(), lte()'],
  [{ code: { ...code, interleaver: new Uint32Array(512) } }, 'not a permutation'],
  [code, 'write { code }'],
  [undefined, 'expected an object of options'],
])('createDecoder names mistake %#', async (options, message) => {
  await expect(createDecoder(options)).rejects.toThrow(message);
});

test('an empty batch has no results, and arrays from another realm are welcome', async () => {
  const decoder = await createDecoder({ code });
  expect(decoder.decodeBatch([])).toEqual([]);
  expect(decoder.decode(runInNewContext('Float32Array').from(frame(0))).bits).toEqual(sent[0]);
});
