import { type ErrorRates, errorRates, type Simulation } from '../sim/index.js';

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [720, 480, 70, 690, 50, 425];

/** The frame and bit error rates on a log axis, with their confidence intervals. Points with no errors are left out. */
export function toSvg(simulation: Simulation): string {
  const all = errorRates(simulation);
  const points = all.filter((point) => point.frameErrors > 0);
  const levels = all.length > 0 ? all.map((point) => point.ebn0Db) : [0];
  const margin = (Math.max(...levels) - Math.min(...levels)) / 20 || 0.5;
  const [low, high] = [Math.min(...levels) - margin, Math.max(...levels) + margin];
  const decades = Math.max(1, ...points.map((point) => Math.ceil(-Math.log10(point.berLow))));
  const x = (level: number): string => (LEFT + ((level - low) / (high - low)) * (RIGHT - LEFT)).toFixed(1);
  const y = (rate: number): string => (TOP - (Math.log10(rate) / decades) * (BOTTOM - TOP)).toFixed(1);
  const text = (
    left: number | string,
    top: number | string,
    anchor: string,
    content: string,
    colour = '#222',
  ): string =>
    `<text x="${left}" y="${top}" dy="4" text-anchor="${anchor}" fill="${colour}">${content.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</text>`;
  const gridLine = (path: string): string => `<path d="${path}" stroke="#ddd"/>`;

  function curve(rate: 'fer' | 'ber', colour: string): string[] {
    const place = (point: ErrorRates): string => `${x(point.ebn0Db)},${y(point[rate])}`;
    return [
      `<polyline points="${points.map(place).join(' ')}" fill="none" stroke="${colour}" stroke-width="2"/>`,
      ...points.map(
        (point) =>
          `<path d="M${x(point.ebn0Db)},${y(point[`${rate}Low`])}V${y(point[`${rate}High`])}" stroke="${colour}"/>`,
      ),
      ...points.map((point) => `<circle cx="${x(point.ebn0Db)}" cy="${y(point[rate])}" r="3" fill="${colour}"/>`),
      text(rate === 'fer' ? RIGHT - 45 : RIGHT, TOP - 22, 'end', rate.toUpperCase(), colour),
    ];
  }

  const { code, channel, decoder } = simulation.setup;
  const ticks = levels.filter((_, i) => i % Math.ceil(levels.length / 12) === 0);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    text(
      LEFT,
      TOP - 22,
      'start',
      `${code}, ${decoder.algorithm}, ${decoder.precision}-bit, ${decoder.maxIterations} iterations, ${channel}`,
    ),
    ...Array.from(
      { length: decades + 1 },
      (_, d) => gridLine(`M${LEFT},${y(10 ** -d)}H${RIGHT}`) + text(LEFT - 8, y(10 ** -d), 'end', d ? `1e-${d}` : '1'),
    ),
    ...ticks.map(
      (level) => gridLine(`M${x(level)},${TOP}V${BOTTOM}`) + text(x(level), BOTTOM + 16, 'middle', String(level)),
    ),
    text((LEFT + RIGHT) / 2, HEIGHT - 16, 'middle', 'Eb/N0 (dB)'),
    ...curve('fer', '#1565c0'),
    ...curve('ber', '#c62828'),
    '</svg>\n',
  ].join('\n');
}
