import { checkSoftValues, nanError } from '../decoder/soft-values.js';
import type { SoftValues } from '../settings.js';

/** The first `limit` values of a capture, and how many it has in all. */
export async function startOf(
  capture: SoftValues | AsyncIterable<SoftValues>,
  limit: number,
): Promise<{ soft: Float64Array; totalLength: number }> {
  const start = new Float64Array(limit);
  const isStream = typeof capture === 'object' && capture !== null && Symbol.asyncIterator in capture;
  let totalLength = 0;
  for await (const piece of isStream ? capture : [capture]) {
    checkSoftValues('identify', piece);
    if (totalLength < limit) start.set(piece.slice(0, limit - totalLength), totalLength);
    totalLength += piece.length;
  }
  const soft = start.subarray(0, totalLength);
  if (soft.some(Number.isNaN)) throw nanError('identify', soft);
  return { soft, totalLength };
}
