import { join } from '../../arrays.js';
import { checkInteger, checkOptions } from '../../checks.js';
import { bytesOfBits } from '../../codes/bits.js';
import { lte } from '../../codes/lte.js';
import { checkSign, TUNING_OPTIONS, type TuningOptions } from '../../decoder/options.js';
import type { DecodeResult, SoftValues } from '../../settings.js';
import { type BlockDecoder, createBlockDecoder } from '../block-decoder.js';
import { type BlockResult, MAX_TRANSPORT_BITS, summable } from '../common.js';
import { type CircularBuffer, heldOrder } from './circular-buffer.js';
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
  const { transportBlockSize, softBufferBits, ...tuning } = options;
  const segments = segment(checkInteger(creating, 'transportBlockSize', transportBlockSize, 1, MAX_TRANSPORT_BITS));
  const buffers = buffersFor(creating, segments, checkSoftBufferBits(creating, softBufferBits));
  const layout = {
    transportBlockSize,
    buffers,
    fillerBits: segments[0].fillerBits,
    sign: checkSign(creating, tuning.sign),
  };
  const groups = await groupBlocks(creating, segments, buffers, tuning);
  let scratch: SoftBuffer | undefined;

  function emptyScratch(): SoftBuffer {
    scratch?.reset();
    scratch ??= new SoftBuffer(layout);
    return scratch;
  }

  return {
    createHarqBuffer: () => new SoftBuffer(layout),

    decode(soft, transmission) {
      // Every check comes before the first change to the buffer.
      const where = 'decode';
      checkOptions(where, transmission, ['bitsPerSymbol', 'layers', 'rv', 'harq']);
      const values = summable(where, soft);
      const shares = shareCodedBits(where, 'the number of soft values', soft.length, transmission, segments.length);
      const rv = checkRv(where, transmission.rv);
      const harq = transmission.harq === undefined ? emptyScratch() : checkHarqBuffer(where, transmission.harq, layout);

      harq.add(values, shares, rv);
      return assemble(decodeBlocks(harq, groups), segments, harq);
    },
  };
}

/** Code blocks of one shape, which go to the decoder as one batch. */
interface Group {
  members: number[];
  decode: BlockDecoder;
}

async function groupBlocks(
  where: string,
  segments: readonly Segment[],
  buffers: readonly CircularBuffer[],
  tuning: TuningOptions,
): Promise<Group[]> {
  // Zeros in front leave CRC24A unchanged, so it can stop a lone block that has fillers.
  const crc = segments.length > 1 ? 'lte-24b' : 'lte-24a';
  const groups: Group[] = [];
  for (const [r, { blockSize, fillerBits }] of segments.entries()) {
    if (blockSize !== segments[r - 1]?.blockSize || fillerBits !== segments[r - 1].fillerBits) {
      const options = { ...tuning, code: lte(blockSize), crc } as const;
      groups.push({ members: [], decode: await createBlockDecoder(where, options, heldOrder(buffers[r], fillerBits)) });
    }
    groups[groups.length - 1].members.push(r);
  }
  return groups;
}

function decodeBlocks(harq: SoftBuffer, groups: readonly Group[]): DecodeResult[] {
  const results = harq.passed.map(
    (bits) => bits && ({ bits, iterations: 0, stoppedBy: 'crc', crcPassed: true } as DecodeResult),
  );
  for (const { members, decode } of groups) {
    const pending = members.filter((r) => !results[r]);
    if (pending.length === 0) continue;
    const isWhole = pending.length === members.length;
    const values = isWhole ? harq.blocks(members[0], members.at(-1)) : join(pending.map((r) => harq.blocks(r)));
    for (const [i, result] of decode(values, harq.rate).entries()) {
      results[pending[i]] = result;
      if (result.crcPassed) harq.passed[pending[i]] = result.bits;
    }
  }
  return results as DecodeResult[];
}

function assemble(results: DecodeResult[], segments: readonly Segment[], harq: SoftBuffer): TransportResult {
  const size = harq.transportBlockSize;
  const data = join(
    results.map(({ bits }, r) => bits.subarray(segments[r].fillerBits, segments[r].fillerBits + segments[r].dataBits)),
  );
  const blocksPassed = results.every((result) => result.crcPassed);
  const payload = bytesOfBits(data.subarray(0, size));
  const crcPassed = blocksPassed && passesCrc24A(payload, data);
  // One of the blocks passed by chance, or they belong to different transport blocks. None can be trusted.
  if (blocksPassed && !crcPassed) harq.passed.fill(undefined);
  return { payload, crcPassed, blocks: results.map(({ bits: _, ...block }) => block) };
}
