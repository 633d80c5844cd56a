import { crcOverhead, resolveCrc } from '#src/codes/crc.js';
import { appendCrc, encode } from '#src/index.js';
import { createChannel } from '#src/sim/index.js';
import { Random } from '#src/sim/random.js';

export const VARIANTS = [{ algorithm: 'max-star' }, { algorithm: 'max-log' }, { precision: 8 }];

export const randomBits = (count, seed = 1) => new Random(seed).bits(count);

export const noise = (count, seed = 1) => new Random(seed).fillNormal(new Float32Array(count));

export const bpsk = (bits, gain = 1) => Float32Array.from(bits, (bit) => (bit ? -gain : gain));

export const addNoise = (bits, ebn0Db, rate, seed = 1) => createChannel({ ebn0Db, rate, seed }).transmit(bits);

export function randomPermutation(size, seed = 1) {
  const random = new Random(seed);
  const table = new Uint32Array(size).map((_, i) => i);
  for (let i = size - 1; i > 0; i--) {
    const j = Math.floor(random.uniform() * (i + 1));
    [table[i], table[j]] = [table[j], table[i]];
  }
  return table;
}

/** `soft` holds true log-likelihood ratios, back to back. */
export function noisyFrames(code, { frames = 1, ebn0Db, crc, seed = 1, channel }) {
  const random = new Random(seed, 7);
  const link = createChannel({ ebn0Db, rate: code.blockSize / code.codedLength, seed, channel });
  const payloadBits = code.blockSize - (crc ? crcOverhead(resolveCrc('test', crc)) : 0);
  const soft = new Float32Array(frames * code.codedLength);
  const sent = Array.from({ length: frames }, (_, i) => {
    const bits = crc ? appendCrc(random.bits(payloadBits), crc) : random.bits(payloadBits);
    soft.set(link.transmit(encode(code, bits)), i * code.codedLength);
    return bits;
  });
  return { sent, soft, frame: (i) => soft.subarray(i * code.codedLength, (i + 1) * code.codedLength) };
}

/** Far quicker than `toEqual` on long arrays. */
export function differences(a, b) {
  let count = Math.abs(a.length - b.length);
  for (let i = 0; i < Math.min(a.length, b.length); i++) if (a[i] !== b[i]) count++;
  return count;
}

export const frameErrors = (results, sent) => sent.filter((bits, i) => differences(results[i].bits, bits) > 0).length;

/** Results as strings, which compare quickly and exactly. */
export const fingerprints = (results) =>
  results.map(({ bits, soft, ...rest }) => {
    const encoded = [bits, soft].map(
      (array) => array && Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString('base64'),
    );
    return JSON.stringify([encoded, rest]);
  });
