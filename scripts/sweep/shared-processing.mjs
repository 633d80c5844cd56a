import { createDecoder } from '#src/index.js';
import { calcSubBlocksSP, createTcp2, unpackDecisions } from '#src/tcp2/index.js';
import { randomPermutation } from '../../test/support/frames.js';
import { chipFrame } from '../../test/support/tcp2.js';
import { crossing, decibels } from './crossing.mjs';

const [FRAMES, MARGIN, EDGE] = [200, 0.05, 16];
const params = { standard: '3GPP', rate: '1/3', frameLen: 51200, maxIter: 8 };

/** The TCP2's shared processing, with its 15 MAPs, against the main decoder's 16 on the same 6-bit symbols. */
export async function* compareSharedProcessing() {
  const interleaver = randomPermutation(params.frameLen);
  const tcp2 = await createTcp2();
  const { code } = chipFrame(params, 0, { interleaver });
  const main = await createDecoder({ code, sign: 'positive-is-one', scale: 4 });
  const shared = (soft) =>
    unpackDecisions(tcp2.decodeFrame({ params, soft, interleaver }).hardDecisions, params.frameLen);

  /** For each bit of the frame, the share of frames in which it was wrong. */
  function errorProfile(decode, ebn0Db) {
    const profile = new Float64Array(params.frameLen);
    for (let seed = 0; seed < FRAMES; seed++) {
      const { soft, bits } = chipFrame(params, ebn0Db, { seed, interleaver });
      const decided = decode(soft);
      for (let k = 0; k < bits.length; k++) profile[k] += (decided[k] ^ bits[k]) / FRAMES;
    }
    return profile;
  }

  for (const ber of [1e-2, 1e-4]) {
    const levelOf = (decode) => crossing((ebn0Db) => mean(errorProfile(decode, ebn0Db)), ber, 0.2);
    const gap = (await levelOf(shared)) - (await levelOf((soft) => main.decode(soft).bits));
    yield { name: `bit error rate ${ber}`, result: decibels(gap), passed: gap <= MARGIN };
  }

  const profile = errorProfile(shared, 0.1);
  const steps = calcSubBlocksSP(params)
    .slice(1)
    .flatMap(({ start }) => Array.from({ length: 2 * EDGE }, (_, i) => start - EDGE + i));
  const ratio = mean(steps.flatMap((step) => [profile[step], profile[interleaver[step]]])) / mean(profile);
  yield {
    name: `within ${EDGE} steps of a subframe's edge`,
    result: `${ratio.toFixed(2)} times the mean bit error rate`,
    passed: ratio < 1.25,
  };
}

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
