// CCSDS streams. The tests and the sweep share them.

import { syncMarker } from '#src/ccsds/index.js';
import { appendCrc, encode } from '#src/index.js';
import { createChannel } from '#src/sim/index.js';
import { Random } from '#src/sim/random.js';

/** Markers and randomised codewords, back to back from the first value. */
export function noisyStream(code, { frames, ebn0Db, seed = 1 }) {
  const marker = syncMarker(`1/${Math.round(code.codedLength / code.blockSize)}`);
  const period = marker.length + code.codedLength;
  const [random, coded] = [new Random(seed, 7), new Uint8Array(frames * period)];
  const sent = Array.from({ length: frames }, (_, i) => {
    const bits = appendCrc(random.bits(code.blockSize - 16), 'ccsds-16');
    coded.set(marker, i * period);
    coded.set(encode(code, bits, { randomizer: 'short' }), i * period + marker.length);
    return bits;
  });
  const soft = createChannel({ ebn0Db, rate: code.blockSize / code.codedLength, seed }).transmit(coded);
  return { sent, soft, period, markerLength: marker.length };
}

export function synchronize(synchronizer, soft, pieceLength = soft.length) {
  const found = [];
  for (let at = 0; at < soft.length; at += pieceLength)
    found.push(...synchronizer.push(soft.subarray(at, at + pieceLength)));
  return [...found, ...synchronizer.end()];
}
