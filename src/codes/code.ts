import { checkChoice, checkOptions, describe, joinWords } from '../checks.js';
import { badType, badValue } from '../errors.js';
import { checkPermutation } from './permutation.js';
import { checkPuncturing, checkTail, countSymbols, PUNCTURING } from './puncturing.js';

/** A turbo code: two 8-state encoders, an interleaver and the symbols that are sent. Plain data. */
export interface Code {
  /** How messages refer to it, such as `lte(6144)`. */
  readonly name: string;
  /** Bits entering the encoder, any CRC included. */
  readonly blockSize: number;
  /** Bits leaving it, the tails included. */
  readonly codedLength: number;
  /** The second encoder reads bit `interleaver[i]` at step i. */
  readonly interleaver: Uint32Array;
  /** The symbols sent at each data step, repeating. See {@link CustomCodeOptions}. */
  readonly puncturing: readonly string[];
  /** The symbols sent at each of an encoder's three tail steps. */
  readonly tail: readonly string[];
}

export interface CustomCodeOptions {
  /** A permutation of 0 .. K - 1, with K from 40 to 1,048,576. The second encoder reads bit `interleaver[i]` at step i. */
  interleaver: ArrayLike<number>;
  /** One of cdma2000's patterns, or the TCP2's rate 3/4. Default `'1/3'`. Give this or `puncturing`. */
  rate?: '1/2' | '1/3' | '1/4' | '1/5' | '3/4';
  /**
   * The symbols sent at step 0, 1, ..., repeating, in order: `X` is systematic, `Y0` and `Y1` are the first encoder's
   * parities, `Y0'` and `Y1'` the second's. Rate 1/2 is `["X Y0", "X Y0'"]`.
   */
  puncturing?: readonly string[];
  /**
   * The symbols that each encoder sends at each tail step, or a list for its three steps. `X`, `Y0` and `Y1` may
   * repeat. The first encoder's tail comes first. Default `'X Y0'`, as in UMTS and LTE; `''` sends none.
   */
  tail?: string | readonly string[];
}

/**
 * The 8-state turbo code with any interleaver, puncturing and tail.
 *
 * @example customCode({ interleaver: lte(2048).interleaver, rate: '1/2' })
 */
export function customCode(options: CustomCodeOptions): Code {
  const where = 'customCode';
  checkOptions(where, options, ['interleaver', 'rate', 'puncturing', 'tail']);
  if (options.rate !== undefined && options.puncturing !== undefined) {
    throw badType(where, `give rate or puncturing, not both`);
  }
  const interleaver = checkPermutation(where, options.interleaver);
  const rate = checkChoice(where, 'rate', options.rate ?? '1/3', ['1/2', '1/3', '1/4', '1/5', '3/4']);
  const puncturing = checkPuncturing(where, options.puncturing ?? PUNCTURING[rate]);
  return defineCode(
    `customCode(${interleaver.length})`,
    interleaver,
    puncturing,
    checkTail(where, options.tail ?? 'X Y0'),
  );
}

export function defineCode(
  name: string,
  interleaver: Uint32Array,
  puncturing: readonly string[],
  tail: string | readonly string[],
): Code {
  const tailSteps = typeof tail === 'string' ? [tail, tail, tail] : [...tail];
  const blockSize = interleaver.length;
  const codedLength = countSymbols(puncturing, blockSize) + countSymbols(tailSteps, 6);
  return { name, blockSize, codedLength, interleaver, puncturing: [...puncturing], tail: tailSteps };
}

/** A private, verified copy of something that claims to be a code. */
export function checkCode(where: string, code: unknown): Code {
  if (typeof code !== 'object' || code === null || !('interleaver' in code && 'puncturing' in code && 'tail' in code)) {
    throw badType(
      where,
      `code must come from umts(), lte(), cdma2000(), evdo() or customCode(), got ${describe(code)}`,
    );
  }
  const { name, interleaver, puncturing, tail } = code as Code;
  return defineCode(
    String(name),
    checkPermutation(where, interleaver),
    checkPuncturing(where, puncturing),
    checkTail(where, tail),
  );
}

/** `sizes` is sorted. `standard` reads "an LTE" or the like. */
export function checkListedSize(where: string, standard: string, blockSize: number, sizes: readonly number[]): void {
  if (sizes.includes(blockSize)) return;
  if (typeof blockSize !== 'number' || Number.isNaN(blockSize)) {
    throw badType(where, `blockSize must be a number, got ${describe(blockSize)}`);
  }
  const nearest = [sizes.findLast((size) => size < blockSize), sizes.find((size) => size > blockSize)].filter(Boolean);
  throw badValue(
    where,
    `blockSize ${blockSize} is not ${standard} block size; the nearest ${nearest.length > 1 ? 'are' : 'is'} ${joinWords(nearest, 'and')}`,
  );
}
