import { checkInteger, checkOptions } from '../../checks.js';
import { bytesOfBits } from '../../codes/bits.js';

import { lte } from '../../codes/lte.js';
import { checkSign, TUNING_OPTIONS, type TuningOptions } from '../../decoder/options.js';
import type { DecodeResult, SoftValues } from '../../settings.js';
import { type BlockDecoder, createBlockDecoder } from '../block-decoder.js';
import { type BlockResult, joinBits, MAX_TRANSPORT_BITS, markFillers, summable } from '../common.js';
import { addSoftValues } from './circular-buffer.js';
import { passesCrc24A } from './crc24a.js';
import { checkHarqBuffer, type HarqBuffer, SoftBuffer } from './harq.js';
import { checkRv, checkSoftBufferBits } from './rate-matching.js';
import { type Segment, segment } from './segmentation.js';
import { buffersFor, shareCodedBits, type Transmission } from './transmission.js';

export interface TransportDecoderOptions extends TuningOptions {
  /** Payload bits, without any CRC. */
  transportBlockSize: number;
  /** NIR, for the downlink's limited soft buffer. By default there is no limit. */
  softBufferBits?: number;
}

export interface TransportResult {
  /** First bit most significant. A last part of a byte is padded with zeros. */
  payload: Uint8Array;
  /** Whether the transport block and each of its code blocks passed. */
  crcPassed: boolean;
  /** A block that had passed in an earlier transmission has 0 iterations. */
  blocks: BlockResult[];
}

export interface TransportDecoder {
  /** Decodes the G descrambled soft values of one transmission, combined with what `harq` holds. */
  decode(soft: SoftValues, transmission: Transmission & { harq?: HarqBuffer }): TransportResult;
  createHarqBuffer(): HarqBuffer;
}

/**
 * A receiver for LTE transport blocks of one size.
 *
 * @example
 * const receiver = await createTransportDecoder({ transportBlockSize: 176 });
 * const { payload, crcPassed } = receiver.decode(soft, { bitsPerSymbol: 2, layers: 2, rv: 0 });
 */
export async function createTransportDecoder(options: TransportDecoderOptions): Promise<TransportDecoder> {
  const creating = 'createTransportDecoder';
  checkOptions(creating, options, ['transportBlockSize', 'softBufferBits', ...TUNING_OPTIONS]);
  const { transportBlockSize, softBufferBits, sign: givenSign, ...tuning } = options;
  const segments = segment(checkInteger(creating, 'transportBlockSize', transportBlockSize, 1, MAX_TRANSPORT_BITS));
  const buffers = buffersFor(creating, segments, checkSoftBufferBits(creating, softBufferBits));
  const sign = checkSign(creating, givenSign);
  const decoders = await createDecoders(creating, segments, tuning);
  let scratch: SoftBuffer | undefined;

  function emptyScratch(): SoftBuffer {
    scratch?.reset();
    scratch ??= new SoftBuffer(transportBlockSize, segments);
    return scratch;
  }

  return {
    createHarqBuffer: () => new SoftBuffer(transportBlockSize, segments),

    decode(soft, transmission) {
      // Every check comes before the first change to the buffer.
      const where = 'decode';
      checkOptions(where, transmission, ['bitsPerSymbol', 'layers', 'rv', 'harq']);
      const values = summable(where, soft);
      const shares = shareCodedBits(where, 'the number of soft values', soft.length, transmission, segments.length);
      const rv = checkRv(where, transmission.rv);
      const harq =
        transmission.harq === undefined
          ? emptyScratch()
          : checkHarqBuffer(where, transmission.harq, transportBlockSize);

      for (let r = 0, first = 0; r < segments.length; first += shares[r++]) {
        addSoftValues(buffers[r], rv, values, first, shares[r], sign, harq.codeword(r));
      }
      markFillers(harq.values, segments[0].fillerBits, Infinity);
      harq.transmissions++;
      harq.received += soft.length;
      return assemble(decodeBlocks(harq, segments, decoders), segments, harq);
    },
  };
}

async function createDecoders(
  where: string,
  segments: readonly Segment[],
  tuning: TuningOptions,
): Promise<Map<number, BlockDecoder>> {
  // Zeros in front leave CRC24A unchanged, so it can stop a lone block that has fillers.
  const crc = segments.length > 1 ? 'lte-24b' : 'lte-24a';
  const decoders = new Map<number, BlockDecoder>();
  for (const { blockSize } of segments) {
    if (!decoders.has(blockSize))
      decoders.set(blockSize, await createBlockDecoder(where, { ...tuning, code: lte(blockSize), crc }));
  }
  return decoders;
}

/** The blocks of one size that have not yet passed go to the decoder as one batch. */
function decodeBlocks(
  harq: SoftBuffer,
  segments: readonly Segment[],
  decoders: Map<number, BlockDecoder>,
): DecodeResult[] {
  const results = harq.passed.map(
    (bits) => bits && ({ bits, iterations: 0, stoppedBy: 'crc', crcPassed: true } as DecodeResult),
  );
  const rate = harq.transportBlockSize / harq.received;
  for (const [blockSize, decode] of decoders) {
    const pending = [...segments.keys()].filter((r) => segments[r].blockSize === blockSize && !results[r]);
    if (pending.length === 0) continue;
    for (const [i, result] of decode(codewordsOf(harq, pending), rate).entries()) {
      results[pending[i]] = result;
      if (result.crcPassed) harq.passed[pending[i]] = result.bits;
    }
  }
  return results as DecodeResult[];
}

function codewordsOf(harq: SoftBuffer, blocks: readonly number[]): Float32Array {
  const [first, last] = [blocks[0], blocks[blocks.length - 1]];
  if (last - first + 1 === blocks.length) return harq.values.subarray(harq.offsets[first], harq.offsets[last + 1]);
  const length = harq.codeword(first).length;
  const gathered = new Float32Array(blocks.length * length);
  for (const [i, r] of blocks.entries()) gathered.set(harq.codeword(r), i * length);
  return gathered;
}

function assemble(results: DecodeResult[], segments: readonly Segment[], harq: SoftBuffer): TransportResult {
  const size = harq.transportBlockSize;
  const data = joinBits(
    results.map(({ bits }, r) => bits.subarray(segments[r].fillerBits, segments[r].fillerBits + segments[r].dataBits)),
  );
  const blocksPassed = results.every((result) => result.crcPassed);
  const payload = bytesOfBits(data.subarray(0, size));
  const crcPassed = blocksPassed && passesCrc24A(payload, data);
  // One of the blocks passed by chance, or they belong to different transport blocks. None can be trusted.
  if (blocksPassed && !crcPassed) harq.passed.fill(undefined);
  return { payload, crcPassed, blocks: results.map(({ bits: _, ...block }) => block) };
}
