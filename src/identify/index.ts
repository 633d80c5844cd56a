import { checkOptions } from '../checks.js';
import { CRC_CATALOGUE, type CrcName, passesCrc, resolveCrc } from '../codes/crc.js';
import { motherPositions, streamCount, streamPlace } from '../codes/puncturing.js';
import { createDecoder } from '../decoder/decoder.js';
import type { TuningOptions } from '../decoder/options.js';
import { parseCode } from '../formats/code-name.js';
import type { SoftValues } from '../settings.js';
import { codesThatFit } from './candidates.js';
import { startOf } from './capture.js';
import { type Match, matchOf, normalise } from './evidence.js';

export type IdentifyOptions = Pick<TuningOptions, 'backend' | 'wasmModule'>;

/** One way to read the values. */
export interface Candidate {
  /** For `parseCode` of `maxstar/formats`. */
  code: string;
  sign: 'positive-is-zero' | 'positive-is-one';
  layout: 'interleaved' | 'streams';
  /** The CRC that the decoded frames pass, if one does. */
  crc?: CrcName;
  /** From -1 to 1: how well the values agree with the codeword that the decoder found. */
  agreement: number;
  /** Whether that is beyond chance, so that these settings decode the frames. */
  fits: boolean;
}

const FRAMES_TRIED = 3;
/** That of cdma2000(20730) at rate 1/5. */
const LONGEST_FRAME = 5 * 20736;
/** Noise is taken for a frame less than once in 2 to the power of this many captures. */
const CONFIDENCE_BITS = 12;

/**
 * Tries every standard code that fits the length, with both signs and both layouts, and ranks them, best first.
 * `capture` is whole frames, at once or in pieces as `streamSoftValues` gives them; only its start is kept.
 *
 * @example const [best] = await identify(soft); if (best?.fits) console.log(best.code, best.sign, best.crc);
 */
export async function identify(
  capture: SoftValues | AsyncIterable<SoftValues>,
  options: IdentifyOptions = {},
): Promise<Candidate[]> {
  checkOptions('identify', options, ['backend', 'wasmModule']);
  const { soft, totalLength } = await startOf(capture, FRAMES_TRIED * LONGEST_FRAME);
  const names = totalLength === 0 ? [] : codesThatFit(totalLength);
  const needed = CONFIDENCE_BITS + Math.log2(4 * FRAMES_TRIED * names.length);

  const ranked: { candidate: Candidate; strength: number }[] = [];
  for (const name of names) {
    const code = parseCode(name);
    const length = code.codedLength;
    const count = Math.min(FRAMES_TRIED, Math.floor(soft.length / length));
    const frames = Array.from({ length: count }, (_, i) => normalise(soft.subarray(i * length, (i + 1) * length)));
    const mother = motherPositions(code);
    const streams = streamCount(code) as number;

    for (const layout of ['interleaved', 'streams'] as const) {
      const decoder = await createDecoder({ code, layout, maxIterations: 12, stopWhenStable: true, ...options });
      const places = mother.map((_, i) => (layout === 'streams' ? streamPlace(i, length, streams) : i));
      const positions = places.map((place) => mother[place]);
      for (const sign of ['positive-is-zero', 'positive-is-one'] as const) {
        const tries = frames.map((frame) => {
          const values = sign === 'positive-is-zero' ? frame : frame.map((value) => -value);
          const { bits } = decoder.decode(values);
          return { bits, ...matchOf(code, bits, values, places, positions) };
        });
        const plausible = tries.filter(({ specific }) => specific);
        const convincing = plausible.filter(({ evidence }) => evidence > 0);
        const crc = findCrc(
          name,
          (convincing.length > 0 ? convincing : plausible).map(({ bits }) => bits),
        );
        const evidence = best(plausible, 'evidence') + (crc ? CRC_CATALOGUE[crc].width - 4 : 0);
        const fits = evidence > needed;
        const candidate = {
          code: name,
          sign,
          layout,
          ...(fits && crc && { crc }),
          agreement: best(tries, 'agreement'),
          fits,
        };
        ranked.push({ candidate, strength: fits ? 1 + evidence : candidate.agreement });
      }
    }
  }
  return ranked.sort((a, b) => b.strength - a.strength).map(({ candidate }) => candidate);
}

function best(matches: readonly Match[], measure: 'agreement' | 'evidence'): number {
  return Math.max(...matches.map((match) => match[measure]));
}

/** The widest CRC that every block passes, the code's own standard first. A short one needs several blocks. */
function findCrc(codeName: string, blocks: readonly Uint8Array[]): CrcName | undefined {
  const isOwn = (name: CrcName): number => Number(name.startsWith(codeName.split(':')[0]));
  return (Object.keys(CRC_CATALOGUE) as CrcName[])
    .sort((a, b) => CRC_CATALOGUE[b].width - CRC_CATALOGUE[a].width || isOwn(b) - isOwn(a))
    .find((name) => {
      const crc = resolveCrc('identify', name);
      return crc.width * blocks.length >= (isOwn(name) ? 8 : 12) && blocks.every((block) => passesCrc(crc, block));
    });
}
