import { cdma2000, customCode, lte, umts } from '#src/index.js';
import { transportLink } from './transport-link.mjs';

/** 8 bits against 16 on the same frames, past the waterfall, where a floor of their own would show. */
export async function* compareNarrow(pool) {
  const code = lte(6144);
  const punctured = (rate) => customCode({ interleaver: code.interleaver, rate });
  const cases = [
    ['lte(6144)', { code, maxIterations: 6 }, 1.2, 100_000],
    ...[2, 3, 6, 30].map((ebn0Db) => ['lte(6144)', { code }, ebn0Db, 20_000]),
    ['lte(6144), 32 iterations', { code, maxIterations: 32 }, 1.2, 20_000],
    ['lte(6144), Rayleigh', { code, channel: 'rayleigh' }, 2.6, 20_000],
    ['lte(6144), Rayleigh', { code, channel: 'rayleigh' }, 10, 20_000],
    ['lte(6144) at rate 1/2', { code: punctured('1/2') }, 2, 20_000],
    ['lte(6144) at rate 3/4', { code: punctured('3/4') }, 4, 20_000],
    ['umts(5114)', { code: umts(5114) }, 1.2, 20_000],
    ['cdma2000(6138, 1/5)', { code: cdma2000(6138, { rate: '1/5' }) }, 0.8, 20_000],
  ];
  for (const [name, options, ebn0Db, maxFrames] of cases) {
    yield await compare(name, ebn0Db, maxFrames, async (variant) => {
      const { points } = await pool.simulate({ ...options, ...variant, ebn0Db, maxFrames, frameErrors: 0 });
      return points[0].frameErrors;
    });
  }
  for (const [rate, ebn0Db] of [
    [0.1, 1.4],
    [0.93, 6.5],
  ]) {
    const count = async (variant) => (await transportLink(6120, rate, 10_000, variant))(ebn0Db);
    yield await compare(`LTE transport block at rate ${rate}`, ebn0Db, 10_000, count);
  }
}

async function compare(name, ebn0Db, frames, countErrors) {
  const [narrow, wide] = [await countErrors({ precision: 8 }), await countErrors({ algorithm: 'max-log' })];
  return {
    name: `${name}, ${ebn0Db} dB`,
    result: `${narrow} of ${frames} frames failed in 8 bits, ${wide} in 16`,
    // Two standard deviations of the difference between two counts.
    passed: narrow - wide <= 2 * Math.sqrt(narrow + wide),
  };
}
