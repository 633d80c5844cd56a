import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CONFIG_FIELDS, writeFields } from '#src/tcp2/formats/registers.js';
import * as csl from '#src/tcp2/index.js';
import { chipFrame, sendFrame } from '../support/tcp2.js';

const { TCPIC0, TCPOUT0, X0, W0, W1, I0, O0 } = csl.DATA_OFFSETS;
const tcp2 = await csl.createTcp2();
const params = { standard: '3GPP', rate: '1/3', frameLen: 201, outParmFlag: 1, maxIter: 3 };
const frame = chipFrame(params, 2.5, { crc: 'lte-24b' });
const { sysPar, tail } = frame.standalone;
const table = Uint16Array.from(frame.interleaver);
const ic = csl.genIc(params, tail);
const expected = tcp2.decode(frame.standalone);

function started(options) {
  const events = [];
  const device = tcp2.createDevice({ onEvent: (event) => events.push(event), ...options });
  device.reset();
  device.start();
  return { device, events };
}

test('a standalone frame goes through the events and states in order', () => {
  const { device, events } = started();
  const states = [device.getExecStatus()];
  for (const step of [
    () => device.icConfig(ic),
    () => device.write(X0, sysPar),
    () => device.write(I0, table),
    () => expect(device.readWords(O0, 8)).toEqual(expected.hardDecisions),
    () => expect(device.readWords(TCPOUT0, 3)).toEqual(expected.outputs.words),
  ]) {
    step();
    states.push(device.getExecStatus());
  }
  expect(states).toEqual([0x01000008, 0x02000020, 0x03000010, 0x0a030100, 0x0c030200, 0x01030008]);
  expect(events).toEqual(['TCPXEVT', 'TCPXEVT', 'TCPXEVT', 'TCPREVT', 'TCPREVT', 'TCPXEVT']);
  expect(expected.outputs.words[0]).toBe(3 * 2 ** 24 + expected.outputs.snrM1);
});

test('an event handler works through thousands of queued frames, sending the table once', () => {
  const wrong = [];
  const later = csl.genIc({ ...params, intFlag: 0, outParmFlag: 0 }, tail);
  const device = tcp2.createDevice({
    onEvent() {
      if (device.statWaitIc() && wrong.length < 3000) device.icConfig(wrong.length ? later : ic);
      else if (device.statWaitSysPar()) device.write(X0, sysPar);
      else if (device.statWaitInter()) device.write(I0, table);
      else if (device.statWaitHardDec()) wrong.push(frame.errorsIn(device.readWords(O0, 8)));
      else if (device.statWaitOutParm()) device.readWords(TCPOUT0, 3);
    },
  });
  device.start();
  expect(wrong).toEqual(new Array(3000).fill(0));
});

test('transfers may come a word at a time, padding included', () => {
  const { device } = started();
  for (const [offset, words] of [
    [TCPIC0, ic],
    [X0, sysPar],
    [I0, csl.packTable(table)],
  ]) {
    for (const [i, word] of words.entries()) device.write(offset + 4 * i, [word]);
  }
  expect(expected.hardDecisions.map((_, i) => device.readWords(O0 + 4 * i, 1)[0])).toEqual(expected.hardDecisions);
  expect(device.getTcpErrors()).toBe(0);
});

test.each([
  [{}, 1],
  [{ byteOrder: 'big' }, 1],
  [{ byteOrder: 'big' }, 0],
])('a middle subframe with %j and ENDIAN_EXTR %d', (options, endianExtr) => {
  const subframe = { ...params, outParmFlag: 0, mode: csl.MIDDLE_SF, frameLen: 256, prologSize: 8 };
  const words = csl.depunctInputs(272, chipFrame({ ...params, frameLen: 272 }, 2).soft, '1/3');
  const apriori = new Int8Array(272).map((_, k) => (k % 9) - 4);
  const image = { ...options, endianExtr };
  const { device } = started(options);
  device.setExtEndian(endianExtr);
  sendFrame(device, csl.genIc(subframe), words);
  expect(device.statWaitApriori()).toBe(1);
  device.write(W1, csl.extrinsicsToBytes(apriori, image));
  expect([device.statTcpState(), device.statWaitExt()]).toEqual([11, 1]);
  const direct = tcp2.decodeSubframe({ params: subframe, sysPar: words, apriori });
  expect(csl.extrinsicsFromBytes(device.read(W0 + 8, 256), image)).toEqual(csl.extrinsicsFromBytes(direct));
  expect([device.statWaitExt(), device.statWaitIc()]).toEqual([0, 1]);
});

describe('debug mode', () => {
  function paused(config = ic) {
    const device = tcp2.createDevice();
    device.debug();
    sendFrame(device, config, sysPar, table);
    return device;
  }

  test('pauses after each MAP with its extrinsics in natural order', () => {
    const device = paused();
    expect([device.statActState(), device.statRun(), device.statWaitHardDec()]).toEqual([0, 0, 0]);
    const strengths = [];
    for (let pass = 0; pass < 5; pass++) {
      device.debugStep();
      expect([device.statActState(), device.statRun(), device.statActMap(), device.statActIter()]).toEqual([
        6,
        1,
        pass % 2,
        (pass >> 1) + 1,
      ]);
      const extrinsics = csl.extrinsicsFromBytes(device.read(pass % 2 ? W1 : W0, 201));
      strengths.push(extrinsics.reduce((sum, value, k) => sum + (frame.bits[k] ? value : -value), 0));
      if (pass < 4) continue;
      const magnitudes = extrinsics.reduce((sum, value) => sum + Math.abs(value), 0);
      expect(expected.outputs.snrM1).toBe(Math.floor(magnitudes / 4));
      expect(expected.outputs.snrM2).toBe(Math.floor(extrinsics.reduce((sum, value) => sum + value ** 2, 0) / 16));
    }
    expect(strengths[0]).toBeGreaterThan(0);
    expect(strengths).toEqual(strengths.toSorted((a, b) => a - b));
    device.debugStep();
    expect([device.readWords(O0, 8), device.getTcpErrors()]).toEqual([expected.hardDecisions, 0]);
  });

  test('completes the remaining MAPs, with the stopping tests in the status', () => {
    const device = paused(
      csl.genIc({ ...params, maxIter: 8, minIter: 6, snr: 2, crcLen: 24, crcPoly: 0xc00031 }, tail),
    );
    device.debugStep();
    device.debugComplete();
    expect([device.statWaitHardDec(), device.statCrc(), device.statSnr(), device.getNumIt()]).toEqual([1, 1, 3, 6]);
  });
});

describe('TCPERR', () => {
  const standalone = { FL: 5000, NUMSW: 1, INTER: 1, RATE: 3, R: 127, NSB: 127, P: 24, MAXIT: 8 };
  const first = { ...standalone, INTER: 0, OPMOD: 1, FL: 512 };
  const last = { ...first, OPMOD: 3 };
  function errorsFor(fields) {
    const { device, events } = started();
    device.icConfig(writeFields(CONFIG_FIELDS, fields, 16));
    expect([device.statError(), events.at(-1)]).toEqual(device.getErr() ? [1, 'TCP2_INT'] : [0, 'TCPXEVT']);
    return device;
  }

  test.each([
    ['getFrameLenErr', 0x0003, standalone, { FL: 39 }, { FL: 40 }],
    ['getFrameLenErr', 0x0003, standalone, { FL: 20731 }, { FL: 20730 }],
    ['getFrameLenErr', 0x0003, first, { FL: 255 }, { FL: 256 }],
    ['getFrameLenErr', 0x0003, first, { FL: 513, OPMOD: 2 }, { FL: 512, OPMOD: 2 }],
    ['getFrameLenErr', 0x0003, last, { FL: 127 }, { FL: 128 }],
    ['getProlLenErr', 0x0005, standalone, { P: 49 }, { P: 48 }],
    ['getSubFrameErr', 0x0013, last, { FL: 20481 }, { FL: 20480 }],
    ['getRelLenErr', 0x0081, standalone, { R: 38 }, { R: 39 }],
    ['getRelLenErr', 0x0081, first, { R: 126 }, { R: 127 }],
    ['getRelLenErr', 0x0081, last, { R: 63 }, { R: 64 }],
    ['getSnrErr', 0x0101, standalone, { SNR: 101 }, { SNR: 100 }],
    ['getInterleaveErr', 0x0201, first, { INTER: 1 }, {}],
    ['getOutParmErr', 0x0401, first, { OUTF: 1 }, {}],
    ['getMaxMinErr', 0x4001, standalone, { MINITER: 9 }, { MINITER: 8 }],
    ['getMaxMinErr', 0x4001, standalone, { MINITER: 31, MAXIT: 30 }, { MINITER: 31, MAXIT: 0 }],
  ])('%s, case %#', (getter, value, base, illegal, legal) => {
    const failed = errorsFor({ ...base, ...illegal });
    expect([failed.getTcpErrors(), failed[getter]()]).toEqual([value, 1]);
    expect(errorsFor({ ...base, ...legal }).getTcpErrors()).toBe(0);
  });

  test('ACC: while waiting for the configuration, only the table may be touched', () => {
    const { device } = started();
    device.write(I0, table);
    sendFrame(device, csl.genIc({ ...params, intFlag: 0 }, tail), sysPar);
    expect([device.getTcpErrors(), device.readWords(O0, 8)]).toEqual([0, expected.hardDecisions]);
    for (const touch of [
      () => device.write(X0, [0]),
      () => device.readWords(0x70000, 1),
      () => device.write(W1, [0]),
    ]) {
      device.start();
      touch();
      expect([device.getTcpErrors(), device.getAccessErr()]).toEqual([0x0801, 1]);
    }
    device.start();
    device.icConfig(ic);
    device.write(I0, table);
    expect(device.getAccessErr()).toBe(1);
  });

  test('a prolog below 4 is no error, and runs as 24', () => {
    const { device } = started();
    sendFrame(device, ic.with(2, ic[2] & ~63), sysPar, table);
    device.readWords(O0, 8);
    expect(device.readWords(TCPOUT0, 3)).toEqual(expected.outputs.words);
  });
});

test('a soft reset clears all but TCPEXE, TCPEND and the table', () => {
  const { device } = started();
  const { TCPEXE, TCPEND, TCPEMU, PID } = csl.CONTROL_OFFSETS;
  expect(device.readControl(TCPEND)).toBe(0x300);
  sendFrame(device, ic, sysPar, table);
  device.setNativeEndian();
  device.writeControl(TCPEMU, -1);
  device.setSlpzvss(0);
  device.write(X0, [0]);
  expect([device.readControl(TCPEMU), device.getErr(), device.getSlpzvdd(), device.getSlpzvss()]).toEqual([3, 1, 1, 0]);
  device.reset();
  expect([TCPEXE, TCPEND, TCPEMU, PID].map(device.readControl)).toEqual([7, 0x103, 0, 0x4d585331]);
  expect([device.getExecStatus(), device.getTcpErrors(), device.getNumIt(), ...new Set(device.getIcConfig())]).toEqual([
    0, 0, 0, 0,
  ]);
  device.icConfigArgs(...new Array(16).fill(0xffffffff));
  expect([...device.getIcConfig().slice(0, 5)]).toEqual([0x7fff7706, 0x007f0000, 0xff1f7f3f, 0x000051f3, 0x00001f3f]);
  device.start();
  sendFrame(device, csl.genIc({ ...params, intFlag: 0 }, tail), sysPar);
  expect(device.readWords(O0, 8)).toEqual(expected.hardDecisions);
});

test('what the chip would not check is an error, after which the transfer can be made again', () => {
  const { device } = started();
  expect(() => device.icConfig(csl.genIc({ ...params, intFlag: 0 }, tail))).toThrow('none is stored');
  device.icConfig(ic);
  expect(() => device.write(X0 + 8, sysPar)).toThrow('bytes 0 to 7 of X0 have not been written');
  expect(() => device.write(X0, new Uint32Array(30000))).toThrow('past the end of X0');
  device.write(X0, sysPar);
  expect(() => device.write(I0, table.with(0, table[1]))).toThrow('not a permutation');
  device.write(I0, table);
  expect(device.readWords(O0, 8)).toEqual(expected.hardDecisions);
});

test('random register traffic gives only our own errors, and a reset always recovers', () => {
  const word = fc.nat(2 ** 32 - 1);
  const offset = fc
    .tuple(fc.constantFrom(...Object.values(csl.DATA_OFFSETS), 0x90000), fc.constantFrom(0, 0, 0, 2, 8, 60, 800, 90000))
    .map(([a, b]) => a + b);
  const damaged = fc
    .array(fc.tuple(fc.nat(5), fc.nat(31)), { maxLength: 3 })
    .map((flips) => flips.reduce((words, [i, bit]) => words.with(i, words[i] ^ (1 << bit)), ic));
  const action = fc.oneof(
    fc.tuple(
      fc.constant('writeControl'),
      fc.constantFrom(0x4c, 0x4c, 0x4c, 0x50, 0x60, 0x44),
      fc.oneof(fc.nat(7), word),
    ),
    fc.tuple(fc.constant('write'), offset, fc.oneof(fc.array(word), fc.uint8Array())),
    fc.tuple(fc.constantFrom('read', 'readWords'), offset, fc.nat(300)),
    fc.tuple(fc.constant('frame'), damaged, fc.constantFrom('start', 'debug')),
    fc.constantFrom(
      ['debugStep'],
      ['write', X0, new Uint32Array(20730).fill(0x12345678)],
      ['write', W1, new Int8Array(20730)],
    ),
  );
  const property = fc.property(
    fc.constantFrom('little', 'big'),
    fc.array(action, { minLength: 8, maxLength: 30 }),
    (byteOrder, actions) => {
      const { device } = started({ byteOrder });
      const driver = {
        ...device,
        frame: (config, command) => [device[command](), sendFrame(device, config, sysPar, table)],
      };
      for (const [name, ...args] of actions) {
        try {
          driver[name](...args);
        } catch (error) {
          expect(error.message).toMatch(/^device\.\w+: /);
        }
      }
      device.reset();
      driver.frame(ic, 'start');
      expect(device.readWords(O0, 8)).toEqual(expected.hardDecisions);
    },
  );
  fc.assert(property, { seed: 2026, numRuns: 500 });
});
