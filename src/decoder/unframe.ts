// Undoes what the kernel's table of positions cannot: scrambling, and bits that were sent more than once.

import { viewLike } from '../arrays.js';
import type { Settings, SoftArray, SoftValues } from '../settings.js';

/** Far above any measurement, yet a million of them add up without reaching Infinity, which could cancel to NaN. */
export const CERTAIN = 1e32;

export function unframe(
  { framing, unframed }: Pick<Settings, 'framing' | 'unframed'>,
  soft: SoftValues,
  frames: number,
): SoftValues {
  const { length, places, flips, repeats } = framing;
  const values = flips ? flipSigns(soft, flips) : soft;
  if (!repeats || !places) return values;
  const sums = new Float32Array(frames * unframed.length);
  for (let frame = 0; frame < frames; frame++) {
    for (let i = 0, from = frame * length, to = frame * unframed.length; i < length; i++) {
      sums[to + places[i]] += Math.max(-CERTAIN, Math.min(CERTAIN, values[from + i]));
    }
  }
  return sums;
}

/** A copy that is negated where `flips`, repeating, has a 1. The lowest integer of a type becomes its highest. */
export function flipSigns(soft: SoftValues, flips: Uint8Array): SoftArray {
  const source = 'buffer' in soft ? soft : Float64Array.from(soft);
  const flipped = viewLike(source, new ArrayBuffer(source.byteLength), source.length);
  const isFloat = source[Symbol.toStringTag].startsWith('Float');
  const highest = isFloat ? Infinity : 2 ** (8 * source.BYTES_PER_ELEMENT - 1) - 1;
  for (let start = 0; start < source.length; start += flips.length) {
    for (let i = 0, count = Math.min(flips.length, source.length - start); i < count; i++) {
      const value = source[start + i] * (1 - 2 * flips[i]);
      flipped[start + i] = Math.min(value, highest);
    }
  }
  return flipped;
}
