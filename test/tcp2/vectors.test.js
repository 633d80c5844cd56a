import { expect, test } from 'vitest';
import * as csl from '#src/tcp2/index.js';
import { sendFrame } from '../support/tcp2.js';
import { describeVectors, vectors } from '../support/vectors.js';

const words = (list) => Uint32Array.from(list, Number);
const tcp2 = await csl.createTcp2();

function example() {
  const data = vectors('ti/sa-3gpp-r13-n40');
  const [sysPar, tableWords, decisions] = [data.sysParWords, data.interleaverWords, data.hardDecisionWords].map(words);
  return { ...data, sysPar, tableWords, decisions, tail: data.tailData, interleaver: csl.unpackTable(tableWords) };
}

/** Written without the product's own conversions. */
const bigEndian = (values, digits) =>
  Buffer.from([...values].map((value) => value.toString(16).padStart(digits, '0')).join(''), 'hex');

describeVectors("TI's data", () => {
  test('the frame gives the decision words, and the re-encoding counts of the specification', () => {
    const { params, sysPar, interleaver, tail, decisions, derived } = example();
    for (const maxStarEn of [true, false]) {
      expect(tcp2.decode({ params: { ...params, maxStarEn }, sysPar, interleaver, tail })).toMatchObject({
        hardDecisions: decisions,
        iterations: 8,
        outputs: { map0Errors: 15, map1Errors: 14 },
      });
    }
    const reversed = tcp2.decode({
      params: { ...params, outputOrder: 1 },
      sysPar,
      interleaver,
      tail: derived.tailSigned,
    });
    expect([...reversed.hardDecisions]).toEqual([0x83d6cc41, 0x57000000]);
  });

  test('the unpacked frame packs into the same words', () => {
    const { params, sysPar, decisions, derived } = example();
    const soft = [
      ...derived.x.flatMap((x, k) => [x, derived.a[k], derived.aPrimeEncoderOrder[k]]),
      ...derived.tailSigned,
    ];
    expect(csl.packSysPar('1/3', 40, soft, derived.interleaver)).toEqual(sysPar.slice(0, 40));
    expect(tcp2.decodeFrame({ params, soft, interleaver: derived.interleaver }).hardDecisions).toEqual(decisions);
  });

  test('through the device', () => {
    const { publishedIc, sysPar, tableWords, decisions } = example();
    const device = tcp2.createDevice();
    device.start();
    sendFrame(device, words(publishedIc), sysPar, tableWords);
    expect(device.readWords(csl.DATA_OFFSETS.O0, 2)).toEqual(decisions);
    expect([device.getNumIt(), device.getMap0Err(), device.getMap1Err()]).toEqual([8, 15, 14]);
  });

  test.each([0, 1])('from a big-endian image with ENDIAN_INTR %d', (endianIntr) => {
    const { publishedIc, sysPar, tableWords, interleaver, decisions } = example();
    const [ic, symbols] = [bigEndian(words(publishedIc), 8), bigEndian(sysPar, 8)];
    const table = endianIntr ? bigEndian(interleaver, 4) : bigEndian(tableWords, 8);
    const image = { byteOrder: 'big', endianIntr };
    const frame = {
      ic: csl.wordsFromBytes(ic, image),
      sysPar: csl.wordsFromBytes(symbols, image),
      interleaver: csl.tableFromBytes(table, image),
    };
    expect(tcp2.decode(frame).hardDecisions).toEqual(decisions);

    const device = tcp2.createDevice({ byteOrder: 'big' });
    device.setInterEndian(endianIntr);
    device.start();
    sendFrame(device, ic, symbols, table);
    expect(Buffer.from(device.read(csl.DATA_OFFSETS.O0, 8))).toEqual(bigEndian(decisions, 8));
  });

  test('genIc gives the published words', () => {
    const { params, tail, publishedIc } = example();
    expect(csl.genIc({ ...params, numCrcPass: 1 }, tail)).toEqual(words(publishedIc));
  });

  test('every configuration case, there and back', () => {
    const { cases } = vectors('ti/config-words');
    expect(cases).toHaveLength(19);
    for (const { name, params: base, tailData, numSubFrames, configs } of cases) {
      const generated = csl.genParams(base);
      expect(generated.numSubFrames, name).toBe(numSubFrames);
      for (const { fields, ic } of configs) {
        const params = generated.params.find(({ mode }) => mode === fields.OPMOD);
        expect(csl.genIc(params, tailData), name).toEqual(words(ic));
        const parsed = csl.parseIc(words(ic));
        expect(parsed.fields, name).toMatchObject(fields);
        expect(csl.genIc({ ...parsed.params, standard: base.standard, map: base.map }, tailData), name).toEqual(
          words(ic),
        );
      }
    }
  });
});
