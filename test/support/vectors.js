import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'vitest';
import { unpackBits } from '#src/index.js';

const folder = process.env.MAXSTAR_VECTORS;

export const describeVectors = describe.skipIf(!folder);

/** Call it inside a test: a skipped suite's body still runs. */
export const vectors = (name) => JSON.parse(readFileSync(join(folder, `${name}.json`), 'utf8'));

/** A copy, so that it starts its own buffer and any typed array can view it. */
export const vectorBytes = (name) => new Uint8Array(readFileSync(join(folder, name)));

export const vectorPath = (name) => join(folder, name);

export const bytesOfHex = (hex) => Uint8Array.from(Buffer.from(hex, 'hex'));

export const bitsOfHex = (hex, count) => unpackBits(bytesOfHex(hex), count);

export const digestOf = (table) => createHash('sha256').update(Uint16Array.from(table)).digest('hex').slice(0, 16);
