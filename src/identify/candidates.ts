import { CDMA2000_BLOCK_SIZES, CDMA2000_RATES, EVDO_BLOCK_SIZES } from '../codes/cdma2000.js';
import { LTE_BLOCK_SIZES } from '../codes/lte.js';

/** The names of the standard codes of which `length` values are a whole number of frames. */
export function codesThatFit(length: number): string[] {
  const thirds = (standard: string, sizes: readonly number[]): string[] =>
    sizes.filter((size) => length % (3 * size + 12) === 0).map((size) => `${standard}:${size}`);
  const everyRate = (standard: string, sizes: readonly number[]): string[] =>
    sizes.flatMap((size) =>
      CDMA2000_RATES.filter((rate) => length % (Number(rate[2]) * (size + 6)) === 0).map(
        (rate) => `${standard}:${size}:${rate}`,
      ),
    );
  return [
    ...thirds('lte', LTE_BLOCK_SIZES),
    ...thirds(
      'umts',
      Array.from({ length: 5075 }, (_, i) => 40 + i),
    ),
    ...everyRate('cdma2000', CDMA2000_BLOCK_SIZES),
    ...everyRate('evdo', EVDO_BLOCK_SIZES),
  ];
}
