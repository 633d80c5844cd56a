// SigMF: raw samples, described by a JSON file beside them.

import { describe } from '../checks.js';
import { FormatError, type Parser, type ReadOptions, type Sink } from './options.js';
import { SAMPLE_TYPES, sampleParser } from './raw.js';

interface Metadata {
  global?: Record<string, unknown>;
  captures?: Record<string, unknown>[];
}

export function sigmfParser({ metadata }: ReadOptions, sink: Sink): Parser {
  if (metadata === undefined)
    throw new FormatError(
      'a SigMF recording needs its .sigmf-meta file beside the .sigmf-data; extract a .sigmf archive with tar',
    );
  const { global, captures } = parseMetadata(metadata);
  const datatype = global?.['core:datatype'];
  const parts = typeof datatype === 'string' ? /^([rc])([fiu]\d+)(_[lb]e)?$/.exec(datatype) : null;
  const type = parts && SAMPLE_TYPES[parts[2]];
  if (!parts || !type || (type.size > 1 && !parts[3]))
    throw new FormatError(`the SigMF core:datatype ${describe(datatype)} is not known`);
  if (parts[1] === 'c') {
    throw new FormatError(
      `the SigMF recording holds complex samples (${datatype}); demodulate them to one real value for each bit`,
    );
  }
  if ((global?.['core:num_channels'] ?? 1) !== 1)
    throw new FormatError('the SigMF recording has several channels; save one of them');
  if (
    global?.['core:trailing_bytes'] ||
    (Array.isArray(captures) && captures.some((capture) => capture?.['core:header_bytes']))
  ) {
    throw new FormatError('the SigMF dataset has header or trailing bytes among its samples; save the samples alone');
  }
  return sampleParser(type, parts[3] === '_be', sink);
}

function parseMetadata(text: string): Metadata {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, '')) ?? {};
  } catch (cause) {
    throw new FormatError('the SigMF metadata is not JSON', { cause });
  }
}
