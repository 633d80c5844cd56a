import { createBackend } from '../decoder/decoder.js';
import { type DecoderOptions, resolveOptions } from '../decoder/options.js';
import { type DecodeResult, HIGH_RATE } from '../settings.js';

/** Decodes codewords that lie back to back and hold no NaN. `rate` is the code rate after rate matching. */
export type BlockDecoder = (codewords: Float32Array, rate: number) => DecodeResult[];

/** Rate matching changes the rate from one transmission to the next, and high rates are decoded with more care. */
export async function createBlockDecoder(where: string, options: DecoderOptions): Promise<BlockDecoder> {
  const settings = resolveOptions(where, options);
  const low = await createBackend(where, settings, options.wasmModule);
  const high = await createBackend(where, { ...settings, rate: HIGH_RATE }, options.wasmModule);
  return (codewords, rate) =>
    (rate < HIGH_RATE ? low : high)(codewords, codewords.length / settings.code.codedLength) as DecodeResult[];
}
