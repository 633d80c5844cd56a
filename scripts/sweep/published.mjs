import { errorRates } from '#src/sim/index.js';
import { curveCases } from '../curves.mjs';
import { crossing, decibels } from './crossing.mjs';

/** A published point is uncertain by a few hundredths of a dB, so the margin holds for a curve's mean gap. */
export async function* compareCurves(pool) {
  const folder = process.env.MAXSTAR_VECTORS;
  if (!folder) throw new Error('Name the folder of outside vectors in MAXSTAR_VECTORS.');

  for (const { name, curve, options, margin, twoSided } of curveCases(folder)) {
    const frameErrors = curve.k < 1000 ? 5000 : 400;
    const rateAt = async (ebn0Db) =>
      errorRates(await pool.simulate({ ...options, ebn0Db, frameErrors, maxFrames: 2_000_000 }))[0].fer;
    const gaps = [];
    for (const { ebn0Db, fer } of curve.points.filter((point) => point.fer > 0.003 && point.fer < 0.5)) {
      gaps.push((await crossing(rateAt, fer, ebn0Db, curve.k < 1000 ? 0.1 : 0.05)) - ebn0Db);
    }
    const mean = gaps.reduce((sum, gap) => sum + gap) / gaps.length;
    yield {
      name,
      result: `mean ${decibels(mean)}, worst ${decibels(Math.max(...gaps))} of ${gaps.length} points`,
      passed: mean <= margin && (!twoSided || mean >= -margin),
    };
  }
}
