// What is timed. A row has a name, the information bits of one call, and the call. It runs in Node and in browsers.

import { tcp2Job } from '../build/js/demo/benchmark.js';
import {
  appendCrc,
  cdma2000,
  createDecoder,
  customCode,
  encode,
  evdo,
  lte,
  packBits,
  umts,
} from '../build/js/index.js';
import { createChannel } from '../build/js/sim/index.js';
import { Random } from '../build/js/sim/random.js';
import { createTransportDecoder, encodeTransportBlock } from '../build/js/transport/lte/index.js';

export const VARIANTS = { 'max*': {}, 'max-log': { algorithm: 'max-log' }, '8-bit': { precision: 8 } };
const SIX = { maxIterations: 6 };

/** Noisy frames in eighths of a log-likelihood ratio. */
export function receivedFrames(code, frames, { ebn0Db = 1, crc, Type = Int8Array } = {}) {
  const random = new Random(1);
  const channel = createChannel({ ebn0Db, rate: code.blockSize / code.codedLength });
  const soft = new Type(frames * code.codedLength);
  for (let i = 0; i < frames; i++) {
    const bits = crc ? appendCrc(random.bits(code.blockSize - 24), crc) : random.bits(code.blockSize);
    soft.set(channel.transmit(encode(code, bits)).map(quantise), i * code.codedLength);
  }
  return soft;
}

const quantise = (ratio) => Math.max(-127, Math.min(127, Math.round(8 * ratio)));

async function batch(name, code, options, { frames = 16 * Math.ceil(6144 / code.blockSize), ...input } = {}) {
  const decoder = await createDecoder({ code, ...SIX, ...options });
  const soft = receivedFrames(code, frames, input);
  return { name, bits: frames * code.blockSize, run: () => decoder.decodeBatch(soft) };
}

async function single(name, code, options) {
  const decoder = await createDecoder({ code, ...SIX, ...options });
  const soft = receivedFrames(code, 1);
  return { name, bits: code.blockSize, run: () => decoder.decode(soft) };
}

const forEachVariant = (create) => Object.entries(VARIANTS).flatMap(([name, options]) => create(name, options));

function randomCode(size) {
  const random = new Random(size);
  const keys = Float64Array.from({ length: size }, () => random.uniform());
  return customCode({ interleaver: Uint32Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b]) });
}

async function earlyStopping(name, options) {
  const [code, crc, frames] = [lte(6144), 'lte-24b', 32];
  const soft = receivedFrames(code, frames, { ebn0Db: 1.5, crc });
  const noise = new Random(2).fillNormal(new Float32Array(code.codedLength)).map((value) => quantise(2 * value));
  for (let i = 0; i < frames; i += 8) soft.set(noise, i * code.codedLength);
  const [fixed, stopping] = [await createDecoder({ code, ...options }), await createDecoder({ code, crc, ...options })];
  const bits = frames * code.blockSize;
  return [
    { name: `8 iterations, ${name}`, bits, run: () => fixed.decodeBatch(soft) },
    { name: `CRC stop, ${name}`, bits, run: () => stopping.decodeBatch(soft), versus: `8 iterations, ${name}` },
  ];
}

async function transportBlock(name, options) {
  const [transportBlockSize, codedBits, bitsPerSymbol] = [75376, 100800, 6];
  const coded = encodeTransportBlock(packBits(new Random(1).bits(transportBlockSize)), { codedBits, bitsPerSymbol });
  const soft = new Int8Array(createChannel({ ebn0Db: 3.2, rate: 0.75 }).transmit(coded).map(quantise));
  const receiver = await createTransportDecoder({ transportBlockSize, ...SIX, minIterations: 6, ...options });
  return {
    name: `75376-bit transport block, ${name}`,
    bits: transportBlockSize,
    run: () => receiver.decode(soft, { bitsPerSymbol }),
    versus: `batch, ${name}`,
  };
}

async function shortBatches(code, sizes) {
  const decoder = await createDecoder({ code, ...SIX, algorithm: 'max-log' });
  return sizes.flatMap((frames) => {
    const soft = receivedFrames(code, frames);
    const parts = Array.from({ length: frames }, (_, i) =>
      soft.subarray(i * code.codedLength, (i + 1) * code.codedLength),
    );
    const [name, bits] = [`${frames} of ${code.name}`, frames * code.blockSize];
    return [
      { name: `${name}, decode in a loop`, bits, run: () => parts.map(decoder.decode), hidden: true },
      { name: `${name}, decodeBatch`, bits, run: () => decoder.decodeBatch(soft), versus: `${name}, decode in a loop` },
    ];
  });
}

const versus = async (row, other) => ({ ...(await row), versus: other });
const plainBatches = () => forEachVariant((name, options) => batch(`batch, ${name}`, lte(6144), options));

/** Rows that are compared are in one group, and so are timed in turn. */
export const GROUPS = {
  headline: () => [
    ...plainBatches(),
    ...forEachVariant((name, options) =>
      [lte(6144), umts(5114)].map((code) => single(`one frame, ${code.name}, ${name}`, code, options)),
    ),
    batch('batch, lte(40), max-log', lte(40), VARIANTS['max-log'], { frames: 1024 }),
    tcp2Job().then(({ run, bits }) => ({ name: "TCP2's job (TI's bound: 1.2 ms)", bits: bits.length, run })),
  ],
  inputs: () => [
    ...plainBatches(),
    ...forEachVariant((name, options) =>
      [Int16Array, Float32Array].map((Type) =>
        versus(batch(`${Type.name}, ${name}`, lte(6144), options, { Type }), `batch, ${name}`),
      ),
    ),
  ],
  stopping: () => forEachVariant(earlyStopping),
  transport: () => [...plainBatches(), ...forEachVariant(transportBlock)],
  codes: () =>
    [
      lte(40),
      lte(256),
      lte(1024),
      umts(40),
      umts(320),
      umts(5114),
      cdma2000(378, { rate: '1/2' }),
      cdma2000(6138, { rate: '1/4' }),
      cdma2000(20730),
      evdo(4090),
    ].flatMap((code) => forEachVariant((name, options) => batch(`batch, ${code.name}, ${name}`, code, options))),
  short: () => [lte(40), lte(256), lte(6144), umts(5114)].map((code) => shortBatches(code, [1, 2, 4, 7, 9])),
  long: () => [
    single('one frame of 20,000 bits, max-log', randomCode(20_000), VARIANTS['max-log']),
    versus(
      single('one frame of 200,000 bits, max-log', randomCode(200_000), VARIANTS['max-log']),
      'one frame of 20,000 bits, max-log',
    ),
  ],
};

export const rowsOf = async (group) => (await Promise.all(GROUPS[group]())).flat();
