export { syncMarker } from './marker.js';
export { type Randomizer, randomizerSequence } from './randomizer.js';
export { type Codeword, createSynchronizer, type Synchronizer, type SynchronizerOptions } from './synchronizer.js';
