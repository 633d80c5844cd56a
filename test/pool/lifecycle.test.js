import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { lte } from '#src/index.js';
import { createPool } from '#src/pool/node.js';
import { noise } from '../support/frames.js';

const code = lte(40);
let pool;
afterEach(() => pool.close());

async function start(options) {
  pool = await createPool({ workers: 1, ...options });
  return pool.createDecoder({ code });
}

/** Gives one frame, and then nothing for ever. */
function quietSource() {
  const source = { asked: 0, return: vi.fn(async () => ({ done: true })), [Symbol.asyncIterator]: () => source };
  source.next = () =>
    source.asked++ === 0 ? Promise.resolve({ value: noise(132), done: false }) : new Promise(() => {});
  return source;
}

test('close ends a stream whose source is quiet', async () => {
  const stream = (await start()).decodeStream(quietSource());
  await stream.next();
  const pending = stream.next().catch((error) => error);
  await pool.close();
  expect(await pending).toMatchObject({ code: 'ERR_POOL_CLOSED' });
});

test('leaving a stream releases its source, and asks it for nothing more', async () => {
  const source = quietSource();
  for await (const _ of (await start()).decodeStream(source)) break;
  const { asked } = source;
  await sleep(20);
  expect([source.return.mock.calls.length, source.asked]).toEqual([1, asked]);
});

test('a full queue does not refuse a new decoder', async () => {
  const decoder = await start({ maxQueuedBytes: 1000 });
  const running = decoder.decodeBatch(noise(5000 * 132));
  const refused = decoder.decode(noise(132)).catch((error) => error);
  expect((await pool.createDecoder({ code })).code).toBe(code);
  expect([(await refused).code, (await running).length]).toEqual(['ERR_POOL_FULL', 5000]);
});

test('many workers and streams raise no warning', async () => {
  const onWarning = vi.fn();
  process.on('warning', onWarning);
  const decoder = await start({ workers: 12 });
  const drain = async () => {
    for await (const _ of decoder.decodeStream(new Array(40).fill(noise(50 * 132))));
  };
  await Promise.all([
    ...Array.from({ length: 12 }, drain),
    pool.simulate({ code, ebn0Db: 0, frameErrors: 0, maxFrames: 40_000 }),
  ]);
  await sleep(10);
  process.off('warning', onWarning);
  expect(onWarning).not.toHaveBeenCalled();
});

test('each report of progress stays as it was given', async () => {
  await start();
  const reports = [];
  const onProgress = (simulation) => reports.push([simulation, simulation.points[0].frames]);
  await pool.simulate({ code, ebn0Db: 0, frameErrors: 0, maxFrames: 10_000, onProgress });
  expect(reports.map(([simulation]) => simulation.points[0].frames)).toEqual(reports.map(([, frames]) => frames));
  expect(reports.length).toBeGreaterThan(1);
});
