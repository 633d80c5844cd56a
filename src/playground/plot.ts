import uPlot from 'uplot';

const colour = (name: string): string => getComputedStyle(document.documentElement).getPropertyValue(name);

export interface Plot {
  /** For each curve, its rate at each level; null where there is none yet. */
  show(rates: (number | null)[][]): void;
  destroy(): void;
}

export function createPlot(container: HTMLElement, levels: number[], labels: readonly string[]): Plot {
  const size = (): { width: number; height: number } => ({ width: container.clientWidth, height: 340 });
  // Colours are looked up at each draw, so that they follow the light or dark scheme.
  const lines = { stroke: () => colour('--line'), width: 1 };
  const axis = { stroke: () => colour('--soft'), grid: lines, ticks: lines };
  const isDecade = (rate: number | null): boolean =>
    rate !== null && /^1e/.test(Number(rate.toPrecision(3)).toExponential());

  const plot = new uPlot(
    {
      ...size(),
      scales: {
        x: { time: false, range: [levels[0] - 0.05, levels[levels.length - 1] + 0.05] },
        y: { distr: 3, range: (_, lowest) => [10 ** Math.min(-2, Math.floor(Math.log10(lowest || 1))), 1] },
      },
      axes: [
        { ...axis, label: 'Eb/N0 (dB)' },
        {
          ...axis,
          label: 'Frame error rate',
          size: 48,
          values: (_, rates) => rates.map((rate) => (isDecade(rate) ? rate.toExponential(0).replace('e+0', '') : '')),
        },
      ],
      series: [
        { label: 'Eb/N0' },
        ...labels.map((label, i) => ({
          label,
          stroke: () => colour(`--series-${i}`),
          width: 2,
          points: { show: true, size: 6 },
          value: (_: uPlot, rate: number | null) => rate?.toExponential(2) ?? '',
        })),
      ],
    },
    [levels, ...labels.map(() => levels.map(() => null))],
    container,
  );

  const resizing = new ResizeObserver(() => requestAnimationFrame(() => plot.setSize(size())));
  resizing.observe(container);
  const scheme = matchMedia('(prefers-color-scheme: dark)');
  scheme.onchange = () => plot.redraw();
  return {
    show: (rates) => plot.setData([levels, ...rates]),
    destroy() {
      resizing.disconnect();
      scheme.onchange = null;
      plot.destroy();
    },
  };
}
