export type { DeviceOptions } from './device/buses.js';
export type { Tcp2Device } from './device/functions.js';
export type { DeviceEvent } from './device/sequencer.js';
export { genIc, parseIc, setExtScaling, setParams } from './formats/config.js';
export * from './formats/constants.js';
export { type ConfigError, configErrors } from './formats/errors.js';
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
} from './formats/images.js';
export { ceil, normalCeil, type SubframeLayout, type WindowLayout } from './formats/layout.js';
export { packDecisions, unpackDecisions } from './formats/packing.js';
export {
  type BaseParams,
  calcSubBlocksSA,
  calcSubBlocksSP,
  type Flag,
  genParams,
  type Params,
  type Rate,
  type Standard,
} from './formats/params.js';
export {
  COMMANDS,
  CONFIG_FIELDS,
  CONTROL_OFFSETS,
  type ConfigField,
  type ConfigFields,
  DATA_OFFSETS,
  type Field,
} from './formats/registers.js';
export { demuxInput, depunctInputs, packSysPar, unpackSysPar } from './formats/symbols.js';
export { makeTailArgs, tailConfig, tailConfig3GPP, tailConfigIs2000 } from './formats/tail.js';
export { calculateHd, deinterleaveExt, interleaveExt } from './run/extrinsics.js';
export type { OutputParams } from './run/outputs.js';
export { createTcp2, type FrameOptions, type Tcp2, type Tcp2Config, type Tcp2Result } from './tcp2.js';
