// Shows that memory stays flat over many decoders and many frames. Needs --expose-gc.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { table } from '#src/cli/terminal.js';
import { loadEngine } from '#src/engine/load.js';
import { createDecoder, lte, umts } from '#src/index.js';
import { frameErrors, noise, noisyFrames } from '../test/support/frames.js';

const ROUNDS = 10;
const ALLOWED_GROWTH_MIB = 2;
const engine = await loadEngine('soak');

/** In MiB. The process's total is shown but not judged: the allocator keeps what it likes. */
async function measure() {
  globalThis.gc();
  await nextTurn();
  globalThis.gc();
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
  return [heapUsed, arrayBuffers, engine.memoryBytes, rss].map((bytes) => bytes / 2 ** 20);
}

async function soak(name, round) {
  const samples = [];
  for (let i = 0; i < ROUNDS; i++) {
    await round();
    samples.push(await measure());
  }
  const [first, last] = [samples[0], samples.at(-1)];
  const cells = (label, sample) => [label, ...sample.map((mebibytes) => mebibytes.toFixed(1))];
  const heading = [name, 'heap', 'buffers', 'module', 'process'];
  console.log(table([heading, cells('MiB after round 1', first), cells(`after round ${ROUNDS}`, last)], 1));
  if (last.slice(0, 3).some((mebibytes, i) => mebibytes > first[i] + ALLOWED_GROWTH_MIB))
    throw new Error('Memory grew.');
}

const code = lte(1024);
const { soft, sent } = noisyFrames(code, { frames: 1000, ebn0Db: 3, crc: 'lte-24b' });
const decoder = await createDecoder({ code, crc: 'lte-24b' });
const earliest = decoder.decodeBatch(soft);
const values = noise(umts(5114).codedLength);

await soak('a decoder for each of the 5075 UMTS sizes', async () => {
  for (let size = 40; size <= 5114; size++) {
    const each = await createDecoder({ code: umts(size), maxIterations: 1 });
    each.decode(values.subarray(0, each.code.codedLength));
  }
});
await soak('100,000 frames', () => {
  for (let batch = 0; batch < 100; batch++) decoder.decodeBatch(soft);
});
if (frameErrors(earliest, sent) > 0) throw new Error('Earlier results changed.');
console.log('The earliest results are intact.');
