// Decodes a family's guesses, and weighs what comes out.

import { CRC_CATALOGUE, type CrcName, passesCrc, resolveCrc } from '../codes/crc.js';
import { isEightStateCode, polynomialsOf } from '../codes/polynomials.js';
import { matchOf, surprise } from '../decoder/evidence.js';
import { withGainLadder } from '../decoder/gain-ladder.js';
import { resolveOptions } from '../decoder/options.js';
import { Stop } from '../engine/protocol.generated.js';
import { bitsOf, createResults } from '../results.js';
import type { Attempt, BackendMaker } from '../settings.js';
import type { Candidate, Family, Search } from './candidate.js';

export interface Verdict {
  candidate: Omit<Candidate, 'fits'>;
  /** The frames that were decoded. */
  tries: number;
  /** In bits, of the best frame: noise reaches it less than once in 2 to that power. */
  evidence: number;
  /** The share of the frames that are codewords beyond chance. */
  share: number;
  /** The evidence of all of them, for each value. Right settings have more than those that are nearly right. */
  strength: number;
}

const ITERATIONS = 12;
/** What trying every CRC of the catalogue takes off the evidence of one that passes. */
const CRC_CHOICE_BITS = 4;

export function judge(
  { code, guesses }: Family,
  { isWide }: Search,
  make: BackendMaker,
  backend: Attempt['backend'],
): Verdict[] {
  const frames = guesses.flatMap((each) => each.frames);
  if (frames.length === 0) return [];
  const precision = isWide && isEightStateCode(polynomialsOf(code)) ? 8 : 16;
  const settings = resolveOptions('identify', {
    code,
    precision,
    backend,
    maxIterations: ITERATIONS,
    stopWhenStable: true,
  }) as Attempt;
  const sent = Math.min(code.codedLength, guesses[0].guess.codedBits ?? Infinity);
  const attempt = { ...settings, rate: code.blockSize / sent };
  const decode = isWide ? make(attempt) : withGainLadder(attempt, make);

  return guesses.flatMap(({ guess, frames: given }) =>
    (given.length > 0 ? (['positive-is-zero', 'positive-is-one'] as const) : []).map((sign): Verdict => {
      const [length, factor] = [code.codedLength, sign === 'positive-is-zero' ? 1 : -1];
      const soft = new Float32Array(given.length * length);
      for (const [i, frame] of given.entries())
        for (let k = 0; k < length; k++) soft[i * length + k] = factor * frame[k];
      const results = createResults(settings, given.length);
      decode(soft, given.length, results);

      let agreement = 0;
      const plausible = given.flatMap((_, i) => {
        if (results.stoppedBy[i] === Stop.Limit && isWide) return [];
        const [bits, values] = [bitsOf(settings, results, i), soft.subarray(i * length, (i + 1) * length)];
        const match = matchOf(settings, bits, values);
        agreement = Math.max(agreement, match.agreement);
        return match.specific ? [{ bits, evidence: surprise(values, match.correlation) - code.blockSize }] : [];
      });
      const convincing = plausible.filter(({ evidence }) => evidence > 0);
      const witnesses = convincing.length > 0 ? convincing : plausible;
      const crc = findCrc(
        guess.code,
        witnesses.map(({ bits }) => bits),
      );
      const evidences = witnesses.map(({ bits, evidence }) =>
        crc && passesCrc(resolveCrc('identify', crc), bits)
          ? evidence + CRC_CATALOGUE[crc].width - CRC_CHOICE_BITS
          : evidence,
      );
      const counted = evidences.filter((evidence) => evidence > 0);
      const transport = guess.codedBits && crc === 'lte-24a' && { transportBlockSize: code.blockSize - 24 };
      return {
        candidate: { layout: 'interleaved', ...guess, sign, ...(crc && { crc }), ...transport, agreement },
        tries: given.length,
        evidence: Math.max(...evidences),
        share: counted.length / given.length,
        strength: counted.reduce((sum, evidence) => sum + evidence, 0) / (given.length * (guess.codedBits ?? length)),
      };
    }),
  );
}

/** The widest CRC that most blocks pass, the code's own standard first. A short one needs several blocks. */
function findCrc(codeName: string, blocks: readonly Uint8Array[]): CrcName | undefined {
  if (blocks.length === 0) return undefined;
  const isOwn = (name: CrcName): number => Number(name.startsWith(codeName.split(':')[0]));
  return (Object.keys(CRC_CATALOGUE) as CrcName[])
    .sort((a, b) => CRC_CATALOGUE[b].width - CRC_CATALOGUE[a].width || isOwn(b) - isOwn(a))
    .find((name) => {
      const crc = resolveCrc('identify', name);
      const passes = blocks.filter((block) => passesCrc(crc, block)).length;
      const failures = blocks.length - passes;
      return passes > failures && crc.width * passes - 2 * failures >= (isOwn(name) ? 8 : 12);
    });
}
