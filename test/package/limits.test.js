// The limits of docs/limits.md that no other test reaches: each is refused at once, by name.

import { expect, test } from 'vitest';
import { readSoftValues } from '#src/formats/index.js';
import { createDecoder, customCode, lte } from '#src/index.js';
import { createPool } from '#src/pool/node.js';
import { simulate } from '#src/sim/index.js';
import { genParams } from '#src/tcp2/index.js';
import * as lteTransport from '#src/transport/lte/index.js';
import * as umtsTransport from '#src/transport/umts/index.js';

const code = lte(40);

test.each([
  ['40 to 1048576 entries', () => customCode({ interleaver: new Uint32Array(2 ** 20 + 1) })],
  ['from 40 to 1048576', () => genParams({ standard: '3GPP', rate: '1/3', frameLen: 2 ** 20 + 1 })],
  ['from 1 to 32', () => createDecoder({ code, maxIterations: 33 })],
  ['up to 2097152 frames', async () => (await createDecoder({ code })).decodeBatch(new Int8Array(132 * (2 ** 21 + 1)))],
  ['from 1 to 2097152', () => lteTransport.createTransportDecoder({ transportBlockSize: 2 ** 21 + 1 })],
  ['to 16777216', () => lteTransport.encodeTransportBlock([1], { codedBits: 2 ** 24 + 2, bitsPerSymbol: 2 })],
  ['from 1 to 512', () => umtsTransport.createTransportDecoder({ transportBlockSize: 8, transportBlocks: 513 })],
  ['from 1 to 1024', () => createPool({ workers: 1025 })],
  ['1 to 10000 points', () => simulate({ code, ebn0Db: new Float32Array(10_001) })],
  ['from 1 to 100000', () => simulate({ code, ebn0Db: 1, shard: { index: 1, count: 100_001 } })],
  ["line 1001: 'title' is not a number", () => readSoftValues(Buffer.from(`${'title\n'.repeat(1001)}1.5`))],
])('%s', async (message, action) => {
  await expect(async () => action()).rejects.toThrow(message);
});
