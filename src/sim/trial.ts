import { appendCrc, crcOverhead } from '../codes/crc.js';
import { encode } from '../codes/encoder.js';
import type { Backend, DecodeResult, Settings } from '../settings.js';
import { type Fading, noiseSigma, transmit } from './channel.js';
import { Random } from './random.js';

/** Frames `first`, `first + stride`, ... of one point. A frame's bits and noise depend on its number alone. */
export interface Trial {
  ebn0Db: number;
  channel: Fading;
  seed: number;
  first: number;
  stride: number;
  frames: number;
}

/** One entry for each frame. */
export interface TrialOutcome {
  bitErrors: Uint32Array;
  iterations: Uint8Array;
}

export function payloadBitsOf({ code, crc }: Pick<Settings, 'code' | 'crc'>): number {
  return code.blockSize - (crc ? crcOverhead(crc) : 0);
}

let received = new Float32Array(0);

export function runTrial(settings: Settings, backend: Backend, trial: Trial): TrialOutcome {
  const { code, crc } = settings;
  const length = code.codedLength;
  const payloadBits = payloadBitsOf(settings);
  const sigma = noiseSigma(trial.ebn0Db, payloadBits / length);
  if (received.length < trial.frames * length) received = new Float32Array(trial.frames * length);

  const payloads = Array.from({ length: trial.frames }, (_, i) => {
    const random = new Random(trial.seed, Math.round(trial.ebn0Db * 1e6), trial.first + i * trial.stride);
    const payload = random.bits(payloadBits);
    const coded = encode(code, crc ? appendCrc(payload, crc) : payload);
    transmit(coded, sigma, trial.channel, random, received.subarray(i * length, (i + 1) * length));
    return payload;
  });

  const results = backend(received.subarray(0, trial.frames * length), trial.frames) as DecodeResult[];
  return {
    bitErrors: Uint32Array.from(results, ({ bits }, i) => countDifferences(payloads[i], bits)),
    iterations: Uint8Array.from(results, ({ iterations }) => iterations),
  };
}

function countDifferences(payload: Uint8Array, bits: Uint8Array): number {
  let differences = 0;
  for (let i = 0; i < payload.length; i++) differences += payload[i] ^ bits[i];
  return differences;
}
