import type { Code } from '../codes/code.js';
import { wasmBackend } from '../engine/backend.js';
import { loadEngine } from '../engine/load.js';
import { referenceBackend } from '../reference/turbo.js';
import type { Backend, DecodeResult, Settings, SoftValues } from '../settings.js';
import { type DecoderOptions, resolveOptions } from './options.js';
import { checkFrameLength, checkSoftValues, countFrames, nanError } from './soft-values.js';

export interface Decoder {
  readonly code: Code;
  /** Decodes one frame of `code.codedLength` values. */
  decode(soft: SoftValues): DecodeResult;
  /** Decodes frames that lie back to back. Each result is exactly what `decode` gives for that frame. */
  decodeBatch(soft: SoftValues): DecodeResult[];
}

/**
 * A decoder for one code. It holds no state between frames and needs no disposing.
 *
 * @example
 * const decoder = await createDecoder({ code: lte(6144), crc: 'lte-24b' });
 * const { bits, crcPassed } = decoder.decode(softValues);
 */
export async function createDecoder(options: DecoderOptions): Promise<Decoder> {
  const settings = resolveOptions('createDecoder', options);
  const backend = await createBackend('createDecoder', settings, options.wasmModule);
  const { code } = settings;

  function run(where: string, soft: SoftValues, frames: number): DecodeResult[] {
    const results = backend(soft, frames);
    if (!results) throw nanError(where, soft, code.codedLength);
    return results;
  }

  return {
    code: options.code,
    decode(soft) {
      checkSoftValues('decode', soft);
      checkFrameLength('decode', code, soft.length);
      return run('decode', soft, 1)[0];
    },
    decodeBatch(soft) {
      checkSoftValues('decodeBatch', soft);
      return run('decodeBatch', soft, countFrames('decodeBatch', code, soft.length));
    },
  };
}

export async function createBackend(
  where: string,
  settings: Settings & { backend: 'wasm' | 'js' },
  module: object | undefined,
): Promise<Backend> {
  return settings.backend === 'js'
    ? referenceBackend(settings)
    : wasmBackend(await loadEngine(where, module), settings);
}
