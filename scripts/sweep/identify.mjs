import { identify } from '#src/identify/index.js';
import { Random } from '#src/sim/random.js';
import { noise } from '../../test/support/frames.js';

const FILES = 1000;
/** Most lengths are no whole frames of anything, so these, which many codes divide, are half of the files. */
const LIKELY_LENGTHS = [120, 132, 192, 196, 264, 360, 768, 1152, 1548, 3576, 7200];
const KINDS = [
  (value) => value,
  Math.sign,
  (value) => value ** 3,
  (value) => Math.round(2 * value),
  (value) => 9 + value,
];

export async function* identifyNoise() {
  const random = new Random(1);
  let fits = 0;
  for (let file = 0; file < FILES; file++) {
    const length = file % 2 ? LIKELY_LENGTHS[file % LIKELY_LENGTHS.length] : Math.round(60 * 400 ** random.uniform());
    const candidates = await identify(noise(length, file).map(KINDS[file % KINDS.length]), { complex: file % 7 === 0 });
    fits += Number(candidates.some((candidate) => candidate.fits));
  }
  yield { name: 'files of noise, from 60 to 24,000 values', result: `${fits} of ${FILES} fit`, passed: fits === 0 };
}
