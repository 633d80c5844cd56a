// Draws the plots of docs/error-rates.md: max*, adaptive with rescue, and the outside curves of the same code.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chart } from '#src/cli/chart.js';
import { changeCode, lte, umts } from '#src/index.js';
import { createPool } from '#src/pool/node.js';
import { errorRates } from '#src/sim/index.js';

const LOWEST_RATE = 2e-4;
const OURS = [
  ['max*', '#1565c0', {}],
  ['max*, 32 iterations', '#00897b', { maxIterations: 32 }],
  ['adaptive with rescue', '#c62828', { algorithm: 'adaptive', rescue: true }],
];
const PLOTS = [
  {
    name: 'umts-320',
    title: 'Frame error rate of umts(320); Eb/N0 counts all 320 bits',
    code: umts(320),
    levels: [0.4, 0.6, 0.8, 1, 1.2, 1.4],
    countsCrc: true,
    outside: [['itpp-logmap', 'umts-k320-log-map', 'IT++, exact log-MAP']],
  },
  {
    name: 'lte-2048',
    title: 'Frame error rate of lte(2048) at rate 1/2',
    code: changeCode(lte(2048), { rate: '1/2' }),
    levels: [0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4, 1.5],
    outside: [
      ['aff3ct', 'lte-k2048-half-rate-crc', 'AFF3CT, max-log'],
      ['aff3ct', 'lte-k2048-half-rate-crc-flip-and-check', 'AFF3CT with flip-and-check'],
    ],
  },
];

const folder = process.env.MAXSTAR_VECTORS;
if (!folder) throw new Error('Name the folder of outside vectors in MAXSTAR_VECTORS.');
const pool = await createPool();

for (const { name, title, code, levels, countsCrc, outside } of PLOTS) {
  const series = outside.map(([file, id, label], i) => {
    const { points } = JSON.parse(readFileSync(join(folder, 'curves', `${file}.json`), 'utf8')).curves.find(
      (curve) => curve.id === id,
    );
    const shown = points.filter(({ ebn0Db }) => ebn0Db >= levels[0] && ebn0Db <= levels.at(-1));
    return { label, colour: ['#222', '#999'][i], points: shown.map(({ ebn0Db, fer }) => ({ ebn0Db, rate: fer })) };
  });
  // `simulate` counts only the payload.
  const shift = countsCrc ? 10 * Math.log10(code.blockSize / (code.blockSize - 24)) : 0;
  for (const [label, colour, options] of OURS) {
    const run = {
      code,
      crc: 'lte-24a',
      ...options,
      ebn0Db: levels.map((level) => level + shift),
      frameErrors: 200,
      maxFrames: 60_000,
    };
    const points = errorRates(await pool.simulate(run)).map(({ fer, ferLow, ferHigh }, i) => ({
      ebn0Db: levels[i],
      rate: fer,
      low: ferLow,
      high: ferHigh,
    }));
    series.push({ label, colour, points: points.filter(({ rate }) => rate > LOWEST_RATE) });
  }
  writeFileSync(new URL(`../docs/error-rates-${name}.svg`, import.meta.url), chart(title, levels, series));
}
await pool.close();
