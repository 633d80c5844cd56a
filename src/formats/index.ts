export { parseCode } from './code-name.js';
export { readMemoryImage } from './dat.js';
export type { FileValues } from './meaning.js';
export { type Format, FormatError, type Note, type ReadOptions } from './options.js';
export { type ByteSource, readSoftValues, streamSoftValues } from './read.js';
