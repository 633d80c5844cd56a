// The module's exports and constants, as assembly/ declares them.

export const Arithmetic = { maxLog16: 0, maxStar16: 1, maxLog8: 2 } as const;

export const Buffer = {
  received: 0,
  destinations: 1,
  tailSources: 2,
  interleavedOrder: 3,
  interleave: 4,
  deinterleave: 5,
  crcWeights: 6,
  scales: 7,
} as const;

/** Byte offsets in a `Progress` record. */
export const Progress = {
  passes: 0,
  stop: 4,
  crcStreak: 8,
  snrExceeded: 12,
  gain: 16,
  stepsPerRatio: 20,
  size: 24,
} as const;

/** Bytes in a row of the MAP kernel. */
export const ROW = 32;

export interface Exports {
  memory: WebAssembly.Memory;
  setShape(
    arithmetic: number,
    blockSize: number,
    streams: number,
    windows: number,
    windowLength: number,
    warmUp: number,
    carryMetrics: boolean,
    frames: number,
    span: number,
    contentionFree: boolean,
    openStart: boolean,
    openEnd: boolean,
  ): void;
  setInput(length: number, direct: boolean, words: boolean, tailLength: number, gain: number, sign: number): void;
  setSchedule(
    passLimit: number,
    decidingPass: number,
    minIterations: number,
    extrinsicLimit: number,
    decisionThreshold: number,
    crcWidth: number,
    crcSyndrome: number,
    crcPasses: number,
    snrThreshold: number,
    stopWhenStable: boolean,
  ): void;
  layOutWorkspace(): number;
  addressOf(buffer: number): number;
  progressOf(frame: number): number;
  dropFrames(): void;
  admitFrame(frame: number, bytesPerValue: number): number;
  run(): number;
  readMoment(frame: number, order: number): number;
  readBits(frame: number): number;
  readSoft(frame: number, column: number, factor: number): number;
}
