import { join } from '../../arrays.js';
import { Cache } from '../../cache.js';
import { checkInteger, checkOptions } from '../../checks.js';
import { checkBytes } from '../../codes/bits.js';
import type { Code } from '../../codes/code.js';
import { encode } from '../../codes/encoder.js';
import { lte } from '../../codes/lte.js';
import { MAX_TRANSPORT_BITS, payloadBits } from '../common.js';
import { selectBits } from './circular-buffer.js';
import { checkRv, checkSoftBufferBits } from './rate-matching.js';
import { codeBlocks, segment } from './segmentation.js';
import { buffersFor, shareCodedBits, type Transmission } from './transmission.js';

export interface TransportEncoderOptions extends Transmission {
  /** G, the bits that are available to the transport block. */
  codedBits: number;
  /** In bits. By default all of the payload's bytes. */
  transportBlockSize?: number;
  /** NIR, for the downlink's limited soft buffer. By default there is no limit. */
  softBufferBits?: number;
}

const codes = new Cache<number, Code>(8);

/** A transport block's coded bits before scrambling, one to an element (TS 36.212, 5.1.1 to 5.1.5). */
export function encodeTransportBlock(
  payload: Uint8Array | ArrayLike<number>,
  options: TransportEncoderOptions,
): Uint8Array {
  const where = 'encodeTransportBlock';
  checkOptions(where, options, ['codedBits', 'bitsPerSymbol', 'layers', 'rv', 'transportBlockSize', 'softBufferBits']);
  checkBytes(where, payload);
  const size = checkInteger(
    where,
    'transportBlockSize',
    options.transportBlockSize ?? 8 * payload.length,
    1,
    MAX_TRANSPORT_BITS,
  );
  const segments = segment(size);
  const shares = shareCodedBits(where, 'codedBits', options.codedBits, options, segments.length);
  const buffers = buffersFor(where, segments, checkSoftBufferBits(where, options.softBufferBits));
  const rv = checkRv(where, options.rv);

  return join(
    codeBlocks(payloadBits(where, payload, size), segments).map((block, r) => {
      const code = codes.get(block.length, () => lte(block.length));
      return selectBits(buffers[r], rv, encode(code, block), shares[r]);
    }),
  );
}
