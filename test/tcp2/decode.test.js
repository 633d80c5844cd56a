import { describe, expect, test } from 'vitest';
import { createDecoder } from '#src/index.js';
import * as csl from '#src/tcp2/index.js';
import { differences } from '../support/frames.js';
import { chipFrame } from '../support/tcp2.js';

const tcp2 = await csl.createTcp2();
const EBN0 = { '1/2': 4, '1/3': 3.5, '1/4': 3.5, '1/5': 3.5, '3/4': 6.5 };

describe.each(['3GPP', 'IS2000'].flatMap((standard) => Object.keys(EBN0).map((rate) => [standard, rate])))(
  '%s at rate %s',
  (standard, rate) => {
    test.each([40, 128, 129, 5114, 20730, 20731, 51200, 200000])('%d bits come through noise', (frameLen) => {
      for (const inputSign of [0, 1]) {
        const params = { standard, rate, frameLen, inputSign, maxIter: 5, maxStarEn: inputSign };
        const frame = chipFrame(params, EBN0[rate] + (frameLen < 200 ? 1 : 0));
        for (const outputOrder of [0, 1]) {
          const { soft, interleaver } = frame;
          const { hardDecisions } = tcp2.decodeFrame({ params: { ...params, outputOrder }, soft, interleaver });
          expect(frame.errorsIn(hardDecisions, outputOrder)).toBe(0);
          if (frameLen > csl.FLEN_MAX) continue;

          const { sysPar, tail } = frame.standalone;
          for (const image of [{}, { byteOrder: 'big' }, { byteOrder: 'big', endianIntr: 0 }]) {
            const device = tcp2.createDevice({ byteOrder: image.byteOrder });
            device.setInterEndian(image.endianIntr ?? 1);
            device.start();
            device.write(csl.DATA_OFFSETS.TCPIC0, csl.wordsToBytes(csl.genIc({ ...params, outputOrder }, tail), image));
            device.write(csl.DATA_OFFSETS.X0, csl.wordsToBytes(sysPar, image));
            device.write(csl.DATA_OFFSETS.I0, csl.tableToBytes(interleaver, image));
            expect(
              differences(
                csl.wordsFromBytes(device.read(csl.DATA_OFFSETS.O0, 4 * hardDecisions.length), image),
                hardDecisions,
              ),
            ).toBe(0);
          }
        }
      }
    });
  },
);

test('the longest frame decodes and stops on its CRC', () => {
  const params = { standard: '3GPP', rate: '1/3', frameLen: 2 ** 20, crcLen: 24, crcPoly: 0xc3267d };
  const { soft, interleaver, errorsIn } = chipFrame(params, 1.5, { crc: 'lte-24a' });
  const result = tcp2.decodeFrame({ params, soft, interleaver });
  expect([errorsIn(result.hardDecisions), result.stoppedBy]).toEqual([0, 'crc']);
});

describe.each([3000, 30000])('each parameter changes the outcome at %d bits', (frameLen) => {
  const base = { standard: '3GPP', rate: '1/3', frameLen, outParmFlag: 1 };
  const hard = chipFrame(base, -0.3);
  const easy = chipFrame(base, 1.5, { crc: 'lte-24b' });
  const run = ({ soft, interleaver }, changes, crc) =>
    tcp2.decodeFrame({ params: { ...base, ...changes }, soft, interleaver, crc });
  const differ = (common, change) =>
    differences(run(hard, common).hardDecisions, run(hard, { ...common, ...change }).hardDecisions) > 0;
  const crc = { crcLen: 24, crcPoly: 0xc00031 };
  const standalone = frameLen <= csl.FLEN_MAX;

  test.each([{ maxIter: 3 }, { maxStarEn: false }, { prologSize: 8 }, { inputSign: 1 }, { outputOrder: 1 }])(
    '%j',
    (change) => {
      expect(differ({}, change)).toBe(true);
    },
  );

  test('prolog reduction, in standalone mode only, makes up for a short prolog', () => {
    expect(differ({ prologSize: 8 }, { prologRedEn: true })).toBe(standalone);
    if (!standalone) return;
    const marginal = Array.from({ length: 20 }, (_, seed) => chipFrame(base, 0.5, { seed }));
    const errors = (prologRedEn) =>
      marginal.filter((frame) => frame.errorsIn(run(frame, { prologSize: 4, prologRedEn }).hardDecisions)).length;
    expect(errors(true)).toBeLessThan(errors(false));
  });

  test('scale factors 1 to 15 count for max-log, and none for max*', () => {
    const only = (n) => ({ extrScaling: new Array(16).fill(24).with(n, 8) });
    const effective = Array.from({ length: 16 }, (_, n) => differ({ maxStarEn: false, maxIter: 9 }, only(n)));
    expect(effective).toEqual([false, ...new Array(15).fill(true)]);
    expect(differ({}, only(3))).toBe(false);
    // n iterations are 2n - 1 MAPs, so the last of 3 takes factor 4.
    expect([4, 5].map((n) => differ({ maxStarEn: false, maxIter: 3 }, only(n)))).toEqual([true, false]);
  });

  test('the CRC, its passes and the iteration limits', () => {
    const first = run(easy, crc);
    expect([first.stoppedBy, first.crcPassed, easy.errorsIn(first.hardDecisions)]).toEqual(['crc', true, 0]);
    expect(run(easy, { ...crc, numCrcPass: 3 }).iterations).toBe(first.iterations + 2);
    expect(run(easy, { ...crc, minIter: 7 })).toMatchObject({ iterations: 7, stoppedBy: 'crc' });
    expect(run(easy, { ...crc, crcPoly: 0xc3267d })).toMatchObject({ iterations: 8, crcPassed: false });
    expect(run(easy, {}, 'lte-24b').iterations).toBe(first.iterations);
    expect(run(easy, { maxIter: 0 }).iterations).toBe(32);
  });

  test('the SNR threshold', () => {
    const [low, high] = [run(easy, { snr: 2 }), run(easy, { snr: 100 })];
    expect([low.stoppedBy, high.stoppedBy, run(hard, { snr: 100 }).stoppedBy]).toEqual(['snr', 'snr', 'limit']);
    expect(high.iterations).toBeGreaterThan(low.iterations);
  });

  test('the output parameters', () => {
    expect([run(easy, {}).outputs !== undefined, run(easy, { outParmFlag: 0 }).outputs]).toEqual([
      standalone,
      undefined,
    ]);
  });
});

test('the reliability length sets the windows, and the tail counts', () => {
  const params = { standard: '3GPP', rate: '1/3', frameLen: 3000, prologSize: 4 };
  const { standalone } = chipFrame(params, -0.3);
  const decode = (changes) => tcp2.decode({ ...standalone, ...changes }).hardDecisions;
  expect(differences(decode({}), decode({ params: { ...params, relLen: 63, numSubBlock: 24 } }))).toBeGreaterThan(0);
  for (const half of [0, 1]) {
    const tail = standalone.tail.map((value, i) => (Math.floor(i / 6) === half ? (value < 0 ? 31 : -31) : value));
    expect(differences(decode({}), decode({ tail }))).toBeGreaterThan(0);
  }
});

test('a frame without a table takes the stored one', async () => {
  const params = { standard: '3GPP', rate: '1/3', frameLen: 500 };
  const fresh = await csl.createTcp2();
  const second = chipFrame({ ...params, intFlag: 0 }, 3, { seed: 2 });
  const { interleaver: _, ...bare } = second.standalone;
  expect(() => fresh.decode(bare)).toThrow('without an interleaver table, and none is stored');
  fresh.decode(chipFrame(params, 3).standalone);
  expect(second.errorsIn(fresh.decode(bare).hardDecisions)).toBe(0);
  expect(() => fresh.decode({ ...bare, params: { ...params, intFlag: 1 } })).toThrow('intFlag is set');
});

test('a tie is a 1', () => {
  const params = { standard: '3GPP', rate: '1/3', frameLen: 40 };
  const { interleaver } = chipFrame(params, 3);
  expect([...tcp2.decodeFrame({ params, soft: new Int8Array(132), interleaver }).hardDecisions]).toEqual([
    0xffffffff, 0xff,
  ]);
});

describe('shared processing', () => {
  test('it keeps up with the main decoder, and errors do not gather at the edges', async () => {
    const common = { standard: '3GPP', rate: '1/3', frameLen: 51200 };
    const errors = { shared: 0, main: 0, edges: 0 };
    const { interleaver, code } = chipFrame(common, 0);
    // The chip's 5 iterations are 9 MAPs, and must beat the main decoder's 8. `npm run sweep` measures the gap in dB.
    const main = await createDecoder({ code, sign: 'positive-is-one', scale: 4, maxIterations: 4 });
    const edges = [17152, 34304].flatMap((edge) => Array.from({ length: 32 }, (_, i) => edge - 16 + i));
    const nearEdges = [...edges, ...edges.map((j) => interleaver[j])];
    for (let seed = 0; seed < 30; seed++) {
      const { soft, bits } = chipFrame(common, 0.2, { seed, interleaver });
      const decided = csl.unpackDecisions(
        tcp2.decodeFrame({ params: { ...common, maxIter: 5 }, soft, interleaver }).hardDecisions,
        51200,
      );
      errors.shared += differences(decided, bits);
      errors.main += differences(main.decode(soft).bits, bits);
      errors.edges += nearEdges.filter((k) => decided[k] !== bits[k]).length;
    }
    expect(errors.shared).toBeLessThan(errors.main);
    expect(errors.edges / nearEdges.length).toBeLessThan((1.5 * errors.shared) / 51200);
  });
});

describe('input that the chip would not check', () => {
  const params = { standard: '3GPP', rate: '1/3', frameLen: 40 };
  const { standalone, soft, interleaver } = chipFrame(params, 5);

  test.each([
    [{ sysPar: standalone.sysPar.subarray(1) }, 'sysPar is too short: expected 40 entries, got 39'],
    [{ sysPar: new Uint8Array(160) }, 'wordsFromBytes reads a memory image'],
    [{ interleaver: interleaver.subarray(1) }, 'interleaver is too short'],
    [{ interleaver: interleaver.map((entry) => entry + 1) }, 'it looks 1-based'],
    [{ tail: [1, 2] }, 'the tail of 3GPP at rate 1/3 is too short'],
    [{ tail: new Array(18).fill(0) }, 'has 12 symbols, got 18'],
    [{ params: { ...params, prologSize: 3 } }, 'prologSize must be an integer from 4 to 48'],
    [{ params: { ...params, maxIters: 3 } }, "did you mean 'maxIter'?"],
    [{ params: { ...params, minIter: 9 } }, 'TCPERR.MAXMINITER'],
    [{ params: { ...params, numSubBlock: 0 } }, 'cover only 0 of 40 steps'],
    [{ params: { ...params, crcLen: 16, crcPoly: 0x1021 } }, 'shifted right by one'],
    [{ params: { ...params, frameLen: 20731 } }, 'needs shared processing'],
  ])('mistake %# is named', (changes, message) => {
    expect(() => tcp2.decode({ ...standalone, ...changes })).toThrow(message);
  });

  test('decodeFrame checks its symbols', () => {
    expect(() => tcp2.decodeFrame({ params, interleaver, soft: soft.subarray(12) })).toThrow(
      'of which 12 are the tail, got 120',
    );
    expect(() => tcp2.decodeFrame({ params, interleaver, soft: soft.with(3, 40) })).toThrow(
      'soft[3] must be an integer from -32 to 31',
    );
  });
});
