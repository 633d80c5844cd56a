import fc from 'fast-check';
import { expect, test } from 'vitest';
import { customCode, encode } from '#src/index.js';
import { Random } from '#src/sim/random.js';
import * as csl from '#src/tcp2/index.js';
import { map, slot, standalone, tailOf } from '../support/chip-model.js';
import { differences, randomBits, randomPermutation } from '../support/frames.js';
import { sendFrame } from '../support/tcp2.js';
import { describeVectors, vectors } from '../support/vectors.js';

const tcp2 = await csl.createTcp2();
const { W0, W1, O0, X0 } = csl.DATA_OFFSETS;

describeVectors("TI's shared-processing example", () => {
  function example() {
    const { params, sysParWords, extrinsics } = vectors('ti/sp-3gpp-r13-first');
    const [first] = csl.genParams(params).params;
    const sysPar = new Uint32Array(first.frameLen + first.prologSize);
    sysPar.set(sysParWords);
    expect(extrinsics).toHaveLength(4352);
    return { first, sysPar, apriori: new Uint8Array(sysPar.length), extrinsics };
  }
  const startOf = (bytes) => [...csl.extrinsicsFromBytes(bytes).subarray(0, 4352)];

  test('through decodeSubframe', () => {
    const { first, sysPar, apriori, extrinsics } = example();
    expect(startOf(tcp2.decodeSubframe({ params: first, sysPar, apriori }))).toEqual(extrinsics);
  });

  test('through the device', () => {
    const { first, sysPar, apriori, extrinsics } = example();
    const device = tcp2.createDevice();
    device.start();
    device.icConfig(csl.genIc(first));
    device.write(X0, sysPar);
    device.write(W1, apriori);
    expect(startOf(device.read(W0, first.frameLen))).toEqual(extrinsics);
  });
});

const TAIL_LENGTHS = { '1/2': 12, '1/3': 12, '3/4': 12, '1/4': 18, '1/5': 18 };
const common = {
  rate: fc.constantFrom(...Object.keys(TAIL_LENGTHS)),
  inputSign: fc.constantFrom(0, 1),
  // The larger reach makes most values saturate.
  reach: fc.constantFrom(6, 32, 500),
  seed: fc.nat(),
};
const holds = (numRuns, fields, check) => fc.assert(fc.property(fc.record(fields), check), { seed: 13, numRuns });

function randomValues(random, count, reach, bound) {
  return Array.from(
    { length: count },
    () => Math.max(-bound, Math.min(bound - 1, Math.round(reach * (2 * random.uniform() - 1)))) + 0,
  );
}

test('subframes equal the integer model', () => {
  const fields = {
    ...common,
    mode: fc.constantFrom(csl.FIRST_SF, csl.MIDDLE_SF, csl.LAST_SF),
    prologSize: fc.constantFrom(8, 16, 24, 32, 40, 48),
    length: fc.integer({ min: 128, max: 2600 }),
    window: fc.integer({ min: 65, max: 128 }),
  };
  holds(150, fields, ({ rate, inputSign, reach, seed, mode, prologSize: P, length, window }) => {
    const random = new Random(seed);
    const [frameLen, R] = mode === csl.LAST_SF ? [length, window] : [256 * Math.ceil(length / 256), 128];
    const first = mode === csl.FIRST_SF ? 0 : P;
    const total = first + frameLen + (mode === csl.LAST_SF ? 0 : P);
    const sysPar = csl
      .depunctInputs(total, randomValues(random, 5 * total, reach, 32), rate)
      .map((word) => word & 0x3ffff);
    const apriori = randomValues(random, total, 2 * reach, 64);
    const layout = { mode, frameLen, relLen: R - 1, numSlideWin: 1, numSubBlock: Math.ceil(frameLen / R / 2) };
    const params = { standard: '3GPP', rate, inputSign, prologSize: P, maxStarEn: 0, ...layout };
    const ic = csl.genIc(params, randomValues(random, TAIL_LENGTHS[rate], reach, 32));

    const sign = inputSign ? -1 : 1;
    const steps = apriori.map((value, k) => ({
      x: sign * slot(sysPar[k], 0) + value,
      a: sign * slot(sysPar[k], 1),
      b: sign * slot(sysPar[k], 2),
    }));
    const expected = map(steps, {
      first,
      count: frameLen,
      R,
      P,
      tail: mode === csl.LAST_SF && tailOf(ic.slice(6), sign),
    });
    expect(differences(csl.extrinsicsFromBytes(tcp2.decodeSubframe({ ic, sysPar, apriori })), expected)).toBe(0);
  });
});

test('a second parity counts even if only one late word has it', () => {
  const [frameLen, R, P] = [512, 128, 32];
  const sysPar = csl.depunctInputs(frameLen + P, randomValues(new Random(1), 2000, 6, 32), '1/3');
  sysPar[300] |= 31 << 12;
  const layout = { mode: csl.FIRST_SF, frameLen, relLen: R - 1, numSlideWin: 1, numSubBlock: 2 };
  const params = { standard: '3GPP', rate: '1/4', prologSize: P, maxStarEn: 0, ...layout };
  const steps = Array.from(sysPar, (word) => ({ x: slot(word, 0), a: slot(word, 1), b: slot(word, 2) }));
  const bytes = tcp2.decodeSubframe({ params, sysPar, apriori: new Uint8Array(sysPar.length) });
  expect(differences(csl.extrinsicsFromBytes(bytes), map(steps, { first: 0, count: frameLen, R, P }))).toBe(0);
});

test('standalone frames equal the integer model at every pause', () => {
  const fields = {
    ...common,
    prologSize: fc.integer({ min: 4, max: 48 }),
    prologRedEn: fc.constantFrom(0, 1),
    window: fc.oneof(fc.integer({ min: 40, max: 48 }), fc.integer({ min: 40, max: 128 })),
    windows: fc.integer({ min: 1, max: 19 }),
    lastWindow: fc.oneof(fc.integer({ min: 1, max: 49 }), fc.constant(128)),
    maxIter: fc.constantFrom(1, 2, 3, 4, 9),
    extrScaling: fc.array(fc.integer({ min: 0, max: 63 }), { minLength: 16, maxLength: 16 }),
  };
  holds(200, fields, ({ reach, seed, window: R, windows, lastWindow, ...chosen }) => {
    const random = new Random(seed);
    const frameLen = Math.max(40, (windows - 1) * R + Math.min(lastWindow, R));
    const table = [...randomPermutation(frameLen, seed)];
    const words = csl.packSysPar(chosen.rate, frameLen, randomValues(random, 5 * frameLen, reach, 32), table);
    const layout = { relLen: R - 1, numSlideWin: 1, numSubBlock: Math.ceil(windows / 2) };
    const params = { standard: '3GPP', frameLen, maxStarEn: 0, outParmFlag: 1, ...layout, ...chosen };
    const ic = csl.genIc(params, randomValues(random, TAIL_LENGTHS[chosen.rate], reach, 32));
    const passes = standalone({
      words,
      table,
      tails: ic.slice(6),
      R,
      P: chosen.prologSize,
      sign: chosen.inputSign ? -1 : 1,
      factors: chosen.extrScaling,
      reducesProlog: chosen.prologRedEn,
      passes: 2 * chosen.maxIter - 1,
    });

    const device = tcp2.createDevice();
    device.debug();
    sendFrame(device, ic, words, csl.packTable(table));
    for (const [pass, { extrinsics }] of passes.entries()) {
      device.debugStep();
      expect([
        pass,
        differences(csl.extrinsicsFromBytes(device.read(pass % 2 ? W1 : W0, frameLen)), extrinsics),
      ]).toEqual([pass, 0]);
    }
    device.debugComplete();
    const { bits, extrinsics } = passes.at(-1);
    const sumOf = (power) => extrinsics.reduce((sum, value) => sum + Math.abs(value) ** power, 0);
    const { hardDecisions, outputs } = tcp2.decode({ ic, sysPar: words, interleaver: table });
    expect([hardDecisions, device.readWords(O0, hardDecisions.length)]).toEqual(
      new Array(2).fill(csl.packDecisions(bits)),
    );
    expect([outputs.snrM1, outputs.snrM2]).toEqual([sumOf(1) >> 2, sumOf(2) >> 4]);
  });
});

test.each([300, 21000])('a frame of %d bits takes any puncturing, such as rate 2/3', (frameLen) => {
  const puncturing = ['X Y0', 'X', "X Y1'", 'X'];
  const [interleaver, bits] = [randomPermutation(frameLen), randomBits(frameLen)];
  const soft = Int8Array.from(encode(customCode({ interleaver, puncturing }), bits), (bit, i) =>
    i % 23 ? 24 * bit - 12 : 0,
  );
  const params = { standard: '3GPP', rate: '1/3', frameLen };
  const { hardDecisions } = tcp2.decodeFrame({ params, soft, interleaver, puncturing });
  expect(differences(csl.unpackDecisions(hardDecisions, frameLen), bits)).toBe(0);

  const words = csl.packSysPar(puncturing, frameLen, soft, interleaver);
  expect([slot(words[0], 1), slot(words[1], 1), slot(words[interleaver[2]], 4)]).toEqual([soft[1], 0, soft[4]]);
  expect(differences(csl.unpackSysPar(puncturing, frameLen, words, interleaver), soft.subarray(0, -12))).toBe(0);
});

test('an inverted table shows as a nearly right frame with a large map1Errors', () => {
  const [frameLen, interleaver, bits] = [40, randomPermutation(40), randomBits(40)];
  const soft = Int8Array.from(encode(customCode({ interleaver }), bits), (bit) => 40 * bit - 20);
  const inverse = new Uint32Array(frameLen);
  for (const [j, k] of interleaver.entries()) inverse[k] = j;
  const params = { standard: '3GPP', rate: '1/3', frameLen, outParmFlag: 1 };
  const { hardDecisions, outputs } = tcp2.decodeFrame({ params, soft, interleaver: inverse });
  expect(differences(csl.unpackDecisions(hardDecisions, frameLen), bits)).toBeLessThan(2);
  expect(outputs.map1Errors).toBeGreaterThan(15);
});
