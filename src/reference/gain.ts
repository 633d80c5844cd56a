// `scale: 'auto'` in plain terms. assembly/gain.ts explains the idea and does the same from a sample.

const KNOWN_RATIO = 100;
const NOISE_SPREAD = Math.PI / 2;

export interface Estimate {
  /** The log-likelihood ratio that an input of 1 stands for. */
  gain: number;
  /** Where ratios are cut, so that an impulse cannot outvote its neighbours. */
  limit: number;
  /** Whether the values are like those of one signal in Gaussian noise, and not of one that ought to decode. */
  isPlain: boolean;
}

export function estimateGain(values: Float64Array, blockSize: number): Estimate {
  const nonZero = values.filter((value) => value !== 0);
  const magnitudes = nonZero.map(Math.abs).filter((magnitude) => magnitude < 1e31);
  const count = magnitudes.length;

  const rate = Math.min(blockSize / nonZero.length, 0.94);
  const margin = (1.1 + 0.4 * rate * rate) * (1 + 3.2 / Math.sqrt(blockSize));
  const wantedOdds = (margin * rate) / (1 - rate);
  const typical = 2.35 * Math.sqrt(wantedOdds);
  const limit = Math.max(6, 2 * typical);
  if (count === 0) return { gain: 1, limit, isPlain: true };

  const mean = magnitudes.reduce((sum, magnitude) => sum + magnitude) / count;
  const spread = magnitudes.reduce((sum, magnitude) => sum + (magnitude / mean) ** 2, 0) / count;
  if (spread > NOISE_SPREAD + Math.sqrt(5 / count))
    return { gain: solveGain(magnitudes, wantedOdds), limit, isPlain: false };

  // Without fades, a large value is more likely an impulse.
  const evenLimit = Math.max(spread > NOISE_SPREAD ? 4 : 5, 2 * typical);
  const noisiness = (spread - 1) / (NOISE_SPREAD - 1);
  const small = magnitudes.filter((magnitude) => magnitude < mean / 4).length;
  const hasWeakGroup = small > count * (0.158 * noisiness + 0.01) + Math.sqrt(count);
  const isTooClean = noisiness < Math.min(0.65, 2.3 / typical);
  const isPatchy = count >= 1024 && runDeviations(magnitudes.map((each) => each / mean)) > 1.7 * count * (spread - 1);
  return { gain: typical / mean, limit: evenLimit, isPlain: !hasWeakGroup && !isTooClean && !isPatchy };
}

/** The sum over runs of 16 values of the squared distance of their magnitudes' sum from its mean, which is 16. */
function runDeviations(magnitudes: Float64Array): number {
  let total = 0;
  for (let start = 0; start < magnitudes.length; start += 16) {
    total += magnitudes.subarray(start, start + 16).reduce((sum, magnitude) => sum + magnitude - 1, 0) ** 2;
  }
  return total;
}

function solveGain(magnitudes: Float64Array, wantedOdds: number): number {
  let [low, high] = [-128, 128];
  while (high - low > 0.01) {
    const middle = (low + high) / 2;
    if (claimedOdds(magnitudes, 2 ** middle, wantedOdds) < wantedOdds) low = middle;
    else high = middle;
  }
  return 2 ** low;
}

/** Information over doubt, if the magnitudes times `gain` were true ratios. */
function claimedOdds(magnitudes: Float64Array, gain: number, wantedOdds: number): number {
  let [doubt, known] = [0, 0];
  for (const magnitude of magnitudes) {
    const ratio = magnitude * gain;
    if (ratio >= KNOWN_RATIO) known++;
    else doubt += (Math.log1p(Math.exp(-ratio)) + ratio / (1 + Math.exp(ratio))) / Math.LN2;
  }
  const measured = magnitudes.length - known;
  // Known bits are left out, unless there are enough of them to be the signal.
  return (measured - doubt + (known > wantedOdds * measured ? known : 0)) / doubt;
}
