import { crossing, decibels } from './crossing.mjs';
import { transportLink } from './transport-link.mjs';

const [SIZE, FRAMES, MARGIN] = [6120, 300, 0.1];
/** Each rate with an Eb/N0 near its waterfall. 0.59 and 0.79 are the highest of their classes in src/settings.ts. */
const RATES = [
  [0.59, 1.5],
  [0.79, 2.9],
  [0.93, 4.8],
];

/** The kernel with its default options, against the reference with the true scale, on the same frames. */
export async function* compareHighRates() {
  for (const [rate, start] of RATES) {
    for (const [algorithm, precisions] of [
      ['max-star', [16]],
      ['max-log', [16, 8]],
    ]) {
      const link = (options) => transportLink(SIZE, rate, FRAMES, { algorithm, ...options });
      const level = await crossing(await link({}), FRAMES / 5, start);
      const failed = (await link({ backend: 'js', scale: 1 }))(level);
      for (const precision of precisions) {
        const gap = (await crossing(await link({ precision }), failed, level)) - level;
        yield { name: `rate ${rate}, ${algorithm}, ${precision}-bit`, result: decibels(gap), passed: gap <= MARGIN };
      }
    }
  }
}
