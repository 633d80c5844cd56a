import type { Simulation } from './result.js';

/** One point's rates, with 95% confidence intervals. */
export interface ErrorRates {
  ebn0Db: number;
  frames: number;
  frameErrors: number;
  bitErrors: number;
  fer: number;
  ferLow: number;
  ferHigh: number;
  ber: number;
  berLow: number;
  berHigh: number;
  meanIterations: number;
}

const Z = 1.96;

/** The rates of the points that have frames. */
export function errorRates({ setup, points }: Simulation): ErrorRates[] {
  return points
    .filter((point) => point.frames > 0)
    .map(({ ebn0Db, frames, frameErrors, bitErrors, bitErrorsSquared, iterations }) => {
      const [ferLow, ferHigh] = wilson(frameErrors, frames);
      const bits = frames * setup.payloadBits;
      // Bit errors come in bursts, so a burst and not a bit is one event. With none seen, assume the worst.
      const burst = bitErrors > 0 ? bitErrorsSquared / bitErrors : setup.payloadBits / 2;
      const [berLow, berHigh] = wilson(bitErrors / burst, bits / burst);
      const [fer, ber, meanIterations] = [frameErrors / frames, bitErrors / bits, iterations / frames];
      return { ebn0Db, frames, frameErrors, bitErrors, fer, ferLow, ferHigh, ber, berLow, berHigh, meanIterations };
    });
}

/** Wilson's score interval, which stays sound with few events or none. */
function wilson(events: number, trials: number): [number, number] {
  const centre = events + Z ** 2 / 2;
  const spread = Z * Math.sqrt((events * (trials - events)) / trials + Z ** 2 / 4);
  const scale = trials + Z ** 2;
  return [events === 0 ? 0 : (centre - spread) / scale, Math.min((centre + spread) / scale, 1)];
}

const COLUMNS: readonly (keyof ErrorRates)[] = [
  'ebn0Db',
  'frames',
  'frameErrors',
  'bitErrors',
  'fer',
  'ferLow',
  'ferHigh',
  'ber',
  'berLow',
  'berHigh',
  'meanIterations',
];

/** The fields of {@link ErrorRates}: a header, then a line for each point. */
export function toCsv(simulation: Simulation): string {
  const cell = (value: number): number => (Number.isInteger(value) ? value : Number(value.toPrecision(6)));
  const rows = errorRates(simulation).map((rates) => COLUMNS.map((column) => cell(rates[column])));
  return [COLUMNS, ...rows].map((row) => `${row.join(',')}\n`).join('');
}
