export { sigmfDataset } from './binary/sigmf.js';
export type { FileValues } from './choose/meaning.js';
export { parseCode } from './code-name.js';
export { FormatError } from './error.js';
export type { Format, Note, ReadOptions } from './options.js';
export { type ByteSource, readSoftValues, streamSoftValues } from './read.js';
export { readMemoryImage } from './text/dat.js';
