import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { Argument, program } from 'commander';
import { table } from '#src/cli/terminal.js';
import { browserRows } from './browser.mjs';
import { peakSampler } from './peak.mjs';
import { poolRows, simulationRows } from './threads.mjs';
import { timeRows } from './timing.mjs';
import { GROUPS, rowsOf } from './workloads.mjs';

const ALL = [...Object.keys(GROUPS), 'pool', 'simulate', 'startup'];

program
  .name('npm run bench --')
  .addArgument(new Argument('[groups...]', 'by default all').choices(ALL))
  .option('--rounds <n>', 'turns that each row gets', Number, 25)
  .option(
    '--peer <command>',
    'also time an outside decoder, which prints lines of "name Mbit/s"; may be repeated',
    (command, all) => [...all, command],
    [],
  )
  .option('--browser', 'the headline rows in Chromium, against Node')
  .option('--json', 'print JSON')
  .parse();
const { rounds, peer: peers, browser, json } = program.opts();
const groups = program.args.length > 0 || browser ? [...program.args] : ALL;
if (browser) groups.push('browser');
if (peers.length > 0 && !groups.includes('headline')) groups.unshift('headline');

/** The median of several new processes. */
function measureStartup() {
  const script = fileURLToPath(new URL('startup.mjs', import.meta.url));
  const runs = Array.from({ length: 7 }, () =>
    JSON.parse(execFileSync(process.execPath, [script], { encoding: 'utf8' })),
  );
  return Object.fromEntries(
    Object.keys(runs[0]).map((key) => [key, runs.map((run) => run[key]).sort((a, b) => a - b)[3]]),
  );
}

function format(group, result) {
  if (group === 'startup')
    return table([[group, ''], ...Object.entries(result).map(([name, value]) => [name, value.toFixed(1)])], 1);
  const cells = ({ name, megabitsPerSecond, median, score, milliseconds, ratio }) => [
    name,
    megabitsPerSecond.toFixed(1),
    median.toFixed(1),
    score.toFixed(2),
    milliseconds?.toFixed(3) ?? '',
    ratio?.toFixed(2) ?? '',
  ];
  return table(
    [
      [`${group} (peak ${result.peak.toFixed(1)} Gop/s)`, 'Mbit/s', 'median', 'score', 'ms a call', 'ratio'],
      ...result.rows.map(cells),
    ],
    1,
  );
}

const cleanUps = [];
const otherRows = {
  pool: poolRows,
  simulate: simulationRows,
  browser: () => browserRows((cleanUp) => cleanUps.push(cleanUp)),
};
const samplePeak = await peakSampler();
const report = { machine: `${cpus()[0].model}, Node ${process.versions.node}` };
if (!json) console.log(`${report.machine}. A score is Mbit/s over the vector peak; see docs/performance.md.\n`);

try {
  for (const group of groups) {
    if (group === 'startup') report[group] = measureStartup();
    else
      report[group] = await timeRows(await (otherRows[group] ?? rowsOf)(group), {
        rounds,
        samplePeak,
        peers: group === 'headline' ? peers : [],
      });
    if (!json) console.log(format(group, report[group]));
  }
} finally {
  await Promise.all(cleanUps.map((cleanUp) => cleanUp()));
}
if (json) console.log(JSON.stringify(report, null, 2));
