// The published error-rate curves, as options for this decoder. The tests and the sweep share them.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { customCode, lte, umts } from '#src/index.js';

/** `margin` is in dB. A curve that is `twoSided` is one that we should not beat by more than that either. */
export function curveCases(folder) {
  const read = (name) => JSON.parse(readFileSync(join(folder, 'curves', name), 'utf8')).curves;
  const cases = read('itpp-logmap.json').flatMap((curve) =>
    [1, 'auto'].map((scale) => ({
      name: `${curve.id}, scale ${scale}`,
      curve,
      options: { code: umts(curve.k), scale },
      margin: scale === 'auto' && curve.k === 40 ? 0.1 : 0.05,
      twoSided: true,
    })),
  );

  const aff3ct = Object.fromEntries(read('aff3ct.json').map((curve) => [curve.id, curve]));
  const maxLog = { code: lte(6144), algorithm: 'max-log', maxIterations: 6 };
  // AFF3CT's rule: 0.75, but the second decoder is unscaled in the last two iterations.
  const theirScale = (passes) =>
    Array.from({ length: passes }, (_, pass) => (pass % 2 && pass >= passes - 4 ? 1 : 0.75));
  const likeTheirs = { ...maxLog, extrinsicScale: theirScale(12) };
  const halfRate = customCode({ interleaver: lte(2048).interleaver, rate: '1/2' });
  const add = (id, label, options, margin, twoSided) =>
    cases.push({ name: `${id}, ${label}`, curve: aff3ct[id], options, margin, twoSided });
  add('lte-k6144-int16', 'default scale', maxLog, 0.03, false);
  add('lte-k6144-int16', 'their scale', likeTheirs, 0.03, true);
  add('lte-k6144-float32', 'their scale', likeTheirs, 0.03, true);
  add('lte-k6144-int8', 'precision 8', { ...maxLog, precision: 8 }, 0, false);
  add(
    'lte-k2048-half-rate-crc',
    'default scale',
    { code: halfRate, crc: 'lte-24a', algorithm: 'max-log' },
    0.03,
    false,
  );
  add('lte-k1024-rayleigh', 'default scale', { ...maxLog, code: lte(1024), channel: 'rayleigh' }, 0.03, false);
  return cases;
}
