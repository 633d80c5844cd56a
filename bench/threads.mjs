// Rows that need Node: the pool, and the simulator's whole chain.

import { createDecoder, lte } from '#src/index.js';
import { createPool } from '#src/pool/node.js';
import { simulate } from '#src/sim/index.js';
import { createTransportDecoder } from '#src/transport/lte/index.js';
import { mixedTraffic, receivedFrames } from './inputs.mjs';
import { VARIANTS } from './workloads.mjs';

const code = lte(6144);
/** Several calls are under way at once, as in a receiver that keeps its workers fed. */
const TRAFFIC_CALLS = 4;

export async function poolRows() {
  const pool = await createPool({ workers: 2 });
  const frames = 1024;
  const soft = receivedFrames(code, frames);
  const bits = frames * code.blockSize;
  const traffic = mixedTraffic(300, 16, 75376);
  const pair = (name, bits, local, shared) => [
    { name: `one thread, ${name}`, bits, isSlow: true, run: local },
    { name: `two workers, ${name}`, bits, isSlow: true, run: shared, versus: `one thread, ${name}` },
  ];
  const rows = [];
  for (const [name, variant] of Object.entries(VARIANTS)) {
    const options = { code, maxIterations: 6, ...variant };
    const decoders = [await createDecoder(options), await pool.createDecoder(options)];
    const [expected, actual] = await Promise.all(decoders.map((decoder) => decoder.decodePacked(soft)));
    if (Buffer.compare(actual.bytes, expected.bytes)) throw new Error('The pool gave other bits.');
    const receivers = [await createTransportDecoder(variant), await pool.createTransportDecoder(variant)];
    // Each worker must have met every size.
    for (let i = 0; i < 30; i++) await receivers[1].decodeAll(traffic.transmissions);
    rows.push(
      ...pair(`batch, ${name}`, bits, ...decoders.map((decoder) => () => decoder.decodePacked(soft, actual))),
      ...pair(
        `mixed traffic, ${name}`,
        TRAFFIC_CALLS * traffic.bits,
        ...receivers.map(
          (receiver) => () =>
            Promise.all(Array.from({ length: TRAFFIC_CALLS }, () => receiver.decodeAll(traffic.transmissions))),
        ),
      ),
    );
  }
  return rows;
}

export async function simulationRows() {
  const frames = 128;
  const soft = receivedFrames(code, frames, { Type: Float32Array });
  const decoder = await createDecoder({ code });
  const bits = frames * code.blockSize;
  return [
    { name: 'the decoder alone, default options', bits, isSlow: true, run: () => decoder.decodeBatch(soft) },
    {
      name: 'simulate',
      bits,
      isSlow: true,
      run: () => simulate({ code, ebn0Db: 1, maxFrames: frames }),
      versus: 'the decoder alone, default options',
    },
  ];
}
