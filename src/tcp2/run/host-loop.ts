// Shared processing from the host's side: the chip runs one MAP over one subframe, and the host iterates.

import { bitsOfBytes } from '../../codes/bits.js';
import { type Crc, passesCrc } from '../../codes/crc.js';
import { configWords, fieldsOf } from '../formats/config.js';
import { checkConfig } from '../formats/errors.js';
import { prologsOf, subframeLayouts } from '../formats/layout.js';
import { extrinsicOf } from '../formats/packing.js';
import type { CheckedParams } from '../formats/params.js';
import { type Core, type StandaloneRun, scaleAfterPass } from './core.js';
import { decide, gather, productsOf, scatter } from './extrinsics.js';

export interface SharedFrame {
  params: CheckedParams;
  /** The symbol words of each MAP. */
  streams: [Uint32Array, Uint32Array];
  table: Uint32Array;
  tail: ArrayLike<number>;
  crc: Crc | undefined;
}

/** The schedule and the stopping rules are those of standalone mode. */
export function runSharedFrame(
  where: string,
  core: Core,
  frame: SharedFrame,
): Pick<StandaloneRun, 'bytes' | 'passes' | 'stoppedBy' | 'crcPassed'> {
  const { params, streams, table, crc } = frame;
  const maps = ([0, 1] as const).map((map) => mapRunner(where, core, frame, map));
  const products = (pass: number): Uint8Array =>
    productsOf(params.maxStarEn ? 1 : scaleAfterPass(params.extrScaling, pass));

  let apriori: Uint8Array = new Uint8Array(params.frameLen);
  let secondMetSnr = false;
  let crcStreak = 0;
  for (let iteration = 1; ; iteration++) {
    const passes = 2 * iteration - 1;
    const first = maps[0](apriori);
    const isLast = iteration === (params.maxIter || 32);
    if (iteration >= params.minIter && (isLast || crc || params.snr)) {
      const bytes = decide(first, apriori, streams[0], params.frameLen, params.inputSign ? -1 : 1);
      crcStreak = crc && passesCrc(crc, bitsOfBytes(bytes, 0, params.frameLen)) ? crcStreak + 1 : 0;
      const metSnr = secondMetSnr || exceedsSnr(first, params.snr);
      const stoppedBy = crcStreak >= (params.numCrcPass || 1) ? 'crc' : metSnr ? 'snr' : 'limit';
      if (stoppedBy !== 'limit' || isLast) return { bytes, passes, stoppedBy, crcPassed: crcStreak > 0 };
    }
    const second = maps[1](gather(first, table, products(passes - 1)));
    secondMetSnr = exceedsSnr(second, params.snr);
    apriori = scatter(second, table, products(passes));
  }
}

/** A function that runs one MAP over every subframe and joins the extrinsics. */
function mapRunner(
  where: string,
  core: Core,
  { params, streams, tail }: SharedFrame,
  map: 0 | 1,
): (apriori: Uint8Array) => Uint8Array {
  const subframes = subframeLayouts(params.frameLen, params.prologSize).map(({ start, ...layout }) => {
    const fields = fieldsOf(where, configWords(where, { ...params, ...layout, map, intFlag: 0, outParmFlag: 0 }, tail));
    checkConfig(where, fields);
    return { fields, start, from: start - prologsOf(layout.mode, params.prologSize).before };
  });
  return (apriori) => {
    const extrinsics = new Uint8Array(params.frameLen);
    for (const { fields, start, from } of subframes) {
      extrinsics.set(core.subframe(fields, streams[map].subarray(from), apriori.subarray(from)), start);
    }
    return extrinsics;
  };
}

function exceedsSnr(extrinsics: Uint8Array, threshold: number): boolean {
  if (threshold === 0) return false;
  let [magnitudes, squares] = [0, 0];
  for (let k = 0; k < extrinsics.length; k++) {
    const value = extrinsicOf(extrinsics[k]);
    magnitudes += Math.abs(value);
    squares += value * value;
  }
  return magnitudes ** 2 * (threshold + 1) > threshold * extrinsics.length * squares;
}
