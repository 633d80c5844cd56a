// Rows that need Node: the pool, and the simulator's whole chain.

import { createDecoder, lte } from '#src/index.js';
import { createPool } from '#src/pool/node.js';
import { simulate } from '#src/sim/index.js';
import { receivedFrames, VARIANTS } from './workloads.mjs';

const code = lte(6144);

export async function poolRows() {
  const pool = await createPool({ workers: 2 });
  const frames = 1024;
  const soft = receivedFrames(code, frames);
  const bits = frames * code.blockSize;
  const rows = [];
  for (const [name, variant] of Object.entries(VARIANTS)) {
    const options = { code, maxIterations: 6, ...variant };
    const [local, shared] = [await createDecoder(options), await pool.createDecoder(options)];
    const [expected, actual] = [local.decodeBatch(soft), await shared.decodeBatch(soft)];
    if (actual.some((result, i) => Buffer.compare(result.bits, expected[i].bits)))
      throw new Error('The pool gave other bits.');
    rows.push(
      { name: `one thread, ${name}`, bits, isSlow: true, run: () => local.decodeBatch(soft) },
      {
        name: `two workers, ${name}`,
        bits,
        isSlow: true,
        run: () => shared.decodeBatch(soft),
        versus: `one thread, ${name}`,
      },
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
