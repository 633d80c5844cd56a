import { join } from '../../arrays.js';
import { checkOptions } from '../../checks.js';
import { bytesOfBits } from '../../codes/bits.js';
import { passesCrc } from '../../codes/crc.js';
import { umts } from '../../codes/umts.js';
import { checkSign, TUNING_OPTIONS, type TuningOptions } from '../../decoder/options.js';
import { isSilence } from '../../reference/turbo.js';
import type { DecodeResult, SoftValues } from '../../settings.js';
import { createBlockDecoder } from '../block-decoder.js';
import { type BlockResult, NOWHERE, summable } from '../common.js';
import {
  FORMAT_OPTIONS,
  matchingTable,
  type Segmentation,
  segment,
  TRANSMISSION_OPTIONS,
  type Transmission,
  type TransportFormat,
} from './format.js';

export interface TransportDecoderOptions extends TransportFormat, TuningOptions {}

export interface TransportResult {
  /** The transport blocks one after another, each starting on a new byte, first bit most significant. */
  payload: Uint8Array;
  /** Whether every transport block passed. Absent with `crc: 'none'`. */
  crcPassed?: boolean;
  /** Each transport block by itself. */
  transportBlocks: { payload: Uint8Array; crcPassed?: boolean }[];
  /** The code blocks. */
  blocks: BlockResult[];
}

export interface TransportDecoder {
  /** Decodes one TTI's soft values, as they were after rate matching. */
  decode(soft: SoftValues, transmission?: Transmission): TransportResult;
}

/**
 * A receiver for one UMTS transport format.
 *
 * @example
 * const receiver = await createTransportDecoder({ transportBlockSize: 336, transportBlocks: 4 });
 * const { payload, crcPassed } = receiver.decode(soft, { link: 'uplink', tti: 20 });
 */
export async function createTransportDecoder(options: TransportDecoderOptions): Promise<TransportDecoder> {
  const creating = 'createTransportDecoder';
  checkOptions(creating, options, [...FORMAT_OPTIONS, ...TUNING_OPTIONS]);
  const { transportBlockSize, transportBlocks, crc, sign: givenSign, ...tuning } = options;
  const format = segment(creating, { transportBlockSize, transportBlocks, crc });
  const sign = checkSign(creating, givenSign);
  // Code blocks have no CRC of their own, so only a lone transport block in a lone code block can stop on one.
  const stopsOnCrc = format.blockCount === 1 && format.transportBlocks === 1;
  const decodeBlocks = await createBlockDecoder(creating, {
    ...tuning,
    code: umts(format.blockSize),
    crc: stopsOnCrc ? format.crc : undefined,
    softOutput: format.crc !== undefined && !stopsOnCrc,
  });
  const codewords = new Float32Array(format.encodedBits);

  return {
    decode(soft, transmission = {}) {
      const where = 'decode';
      checkOptions(where, transmission, TRANSMISSION_OPTIONS);
      const values = summable(where, soft);
      const table = matchingTable(where, format.encodedBits, soft.length, transmission);
      codewords.fill(0);
      for (let i = 0; i < table.length; i++) if (table[i] !== NOWHERE) codewords[table[i]] += sign * values[i];
      // The encoder stays in state 0 over the fillers, so their systematic and first parity bits are known zeros.
      for (let k = 0; k < format.fillerBits; k++) codewords.fill(Infinity, 3 * k, 3 * k + 2);
      return assemble(decodeBlocks(codewords, (format.blockCount * format.blockSize) / soft.length), format);
    },
  };
}

function assemble(results: DecodeResult[], format: Segmentation): TransportResult {
  const { transportBlockSize, attachedBits, crc, blockSize } = format;
  const bits = join(results.map((result) => result.bits));
  const ratioAt = (k: number): number => results[Math.floor(k / blockSize)].soft?.[k % blockSize] ?? 0;

  const transportBlocks = Array.from({ length: format.transportBlocks }, (_, i) => {
    const start = format.fillerBits + i * attachedBits;
    const block = bits.subarray(start, start + attachedBits);
    const payload = bytesOfBits(block.subarray(0, transportBlockSize));
    if (!crc) return { payload };
    const isSilent = (): boolean =>
      !block.includes(1) && isSilence(Float64Array.from(block, (_, k) => ratioAt(start + k)));
    return { payload, crcPassed: results[0].crcPassed ?? (passesCrc(crc, block) && !isSilent()) };
  });

  return {
    payload: join(transportBlocks.map((block) => block.payload)),
    ...(crc && { crcPassed: transportBlocks.every((block) => block.crcPassed) }),
    transportBlocks,
    blocks: results.map(({ bits: _bits, soft: _soft, ...block }) => block),
  };
}
