// `scale: 'auto'` in plain terms. assembly/gain.ts explains the idea and does the same from a sample.

const KNOWN_RATIO = 100;

/** The log-likelihood ratio that an input of 1 stands for. */
export function estimateGain(values: Float64Array, blockSize: number): number {
  const nonZero = values.filter((value) => value !== 0);
  const magnitudes = nonZero.filter(Number.isFinite).map(Math.abs);
  if (magnitudes.length === 0) return 1;

  const rate = Math.min(blockSize / nonZero.length, 0.94);
  const margin = (1.1 + 0.4 * rate * rate) * (1 + 3.2 / Math.sqrt(blockSize));
  const wantedOdds = (margin * rate) / (1 - rate);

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
