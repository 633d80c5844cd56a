export type { BlockResult } from '../common.js';
export { encodeTransportBlock, type TransportEncoderOptions } from './encoder.js';
export type { Transmission, TransportFormat } from './format.js';
export {
  createTransportDecoder,
  type TransportDecoder,
  type TransportDecoderOptions,
  type TransportResult,
} from './receiver.js';
