import { createBackend } from '../decoder/decoder.js';
import { type DecoderOptions, resolveOptions } from '../decoder/options.js';
import { type DecodeResult, HIGH_RATES, rateClass } from '../settings.js';

/** Decodes code blocks that lie back to back and hold no NaN. `rate` is the code rate after rate matching. */
export type BlockDecoder = (blocks: Float32Array, rate: number) => DecodeResult[];

/**
 * Rate matching changes the rate from one transmission to the next, and high rates are decoded with more care.
 * `order` has the codeword index of each of a block's values, unless they are the whole codeword in order.
 */
export async function createBlockDecoder(
  where: string,
  options: DecoderOptions,
  order?: Uint16Array,
): Promise<BlockDecoder> {
  const settings = resolveOptions(where, options);
  const positions = order ? new Uint32Array(order).map((index) => settings.positions[index]) : settings.positions;
  const backends = await Promise.all(
    [settings.rate, ...HIGH_RATES].map((rate) =>
      createBackend(where, { ...settings, positions, rate }, options.wasmModule),
    ),
  );
  return (blocks, rate) => backends[rateClass(rate)](blocks, blocks.length / positions.length) as DecodeResult[];
}
