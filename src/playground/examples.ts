// Files to try with one click. They are made here, each in another form that people bring.

import { syncMarker } from '../ccsds/index.js';
import {
  appendCrc,
  type Code,
  type CrcName,
  ccsds,
  encode,
  type FramingOptions,
  lte,
  umts,
  unpackBits,
} from '../index.js';
import { createChannel } from '../sim/index.js';

export const EXAMPLES: Record<string, () => File> = {
  'UMTS frames in a CSV': () => {
    const code = umts(336);
    const values = received(
      code,
      3,
      [0, 1, 2].flatMap((frame) => coded(code, 'umts-16', frame)),
    );
    const rows = Array.from(values, (value, i) => `${i},${value.toFixed(2)}\n`);
    return new File(['index,llr\n', ...rows], 'umts.csv');
  },

  'A scrambled LTE burst': () => {
    const code = lte(1408);
    const values = received(code, 3, coded(code, 'lte-24a', 0, { codedBits: 7200, scrambling: 0x12345678 }));
    const quarterTurn = values.map((_, i) => (i % 2 === 0 ? -values[i + 1] : values[i - 1]));
    return new File([quarterTurn], 'burst.cf32');
  },

  'A spacecraft stream': () => {
    const code = ccsds(1784, { rate: '1/6' });
    const bits = [0, 1, 2, 3, 4].flatMap((frame) => [
      ...syncMarker('1/6'),
      ...coded(code, 'ccsds-16', frame, { randomizer: 'short' }),
    ]);
    const cutAtBothEnds = received(code, 1, bits).subarray(5000, -3000);
    return new File([Int8Array.from(cutAtBothEnds, (value) => -16 * value)], 'probe.i8');
  },
};

function coded(code: Code, crc: CrcName, frame: number, framing?: FramingOptions): number[] {
  const payloadBytes = (code.blockSize - appendCrc([], crc).length) / 8;
  const text = `Frame ${frame} of ${code.name}. `.repeat(payloadBytes).slice(0, payloadBytes);
  return [...encode(code, appendCrc(unpackBits(new TextEncoder().encode(text)), crc), framing)];
}

function received(code: Code, ebn0Db: number, bits: readonly number[]): Float32Array {
  return createChannel({ ebn0Db, rate: code.blockSize / code.codedLength }).transmit(bits);
}
