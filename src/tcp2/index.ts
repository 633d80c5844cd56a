export { genIc, parseIc, setExtScaling, setParams } from './config.js';
export * from './constants.js';
export type { DeviceOptions } from './device.js';
export type { Tcp2Device } from './device-functions.js';
export { type ConfigError, configErrors } from './errors.js';
export { calculateHd, deinterleaveExt, interleaveExt } from './extrinsics.js';
export {
  extrinsicsFromBytes,
  extrinsicsToBytes,
  type ImageOptions,
  packTable,
  tableFromBytes,
  tableToBytes,
  unpackTable,
  wordsFromBytes,
  wordsToBytes,
} from './images.js';
export { ceil, normalCeil, type SubframeLayout, type WindowLayout } from './layout.js';
export type { OutputParams } from './outputs.js';
export { packDecisions, unpackDecisions } from './packing.js';
export {
  type BaseParams,
  calcSubBlocksSA,
  calcSubBlocksSP,
  type Flag,
  genParams,
  type Params,
  type Rate,
  type Standard,
} from './params.js';
export {
  COMMANDS,
  CONFIG_FIELDS,
  CONTROL_OFFSETS,
  type ConfigField,
  type ConfigFields,
  DATA_OFFSETS,
  type Field,
} from './registers.js';
export type { DeviceEvent } from './sequencer.js';
export { demuxInput, depunctInputs, packSysPar, unpackSysPar } from './symbols.js';
export { makeTailArgs, tailConfig, tailConfig3GPP, tailConfigIs2000 } from './tail.js';
export { createTcp2, type FrameOptions, type Tcp2, type Tcp2Config, type Tcp2Result } from './tcp2.js';
