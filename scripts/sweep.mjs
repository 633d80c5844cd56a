// The long error-rate measurements behind docs/error-rates.md. Fails if a margin is missed.

import { Argument, program } from 'commander';
import { table } from '#src/cli/terminal.js';
import { createPool } from '#src/pool/node.js';
import { compareHighRates } from './sweep/high-rates.mjs';
import { compareNarrow } from './sweep/narrow.mjs';
import { compareCurves } from './sweep/published.mjs';
import { compareSharedProcessing } from './sweep/shared-processing.mjs';

const PARTS = {
  curves: compareCurves,
  narrow: compareNarrow,
  rates: compareHighRates,
  shared: compareSharedProcessing,
};

program
  .name('npm run sweep --')
  .addArgument(new Argument('[parts...]', 'by default all').choices(Object.keys(PARTS)))
  .parse();

const pool = await createPool();
for (const part of program.args.length > 0 ? program.args : Object.keys(PARTS)) {
  const rows = [];
  for await (const { name, result, passed } of PARTS[part](pool)) {
    rows.push([name, result, passed ? 'ok' : 'MISSED']);
    if (!passed) process.exitCode = 1;
    process.stderr.write('.');
  }
  process.stderr.write('\n');
  console.log(table([[part, '', ''], ...rows], 3));
}
await pool.close();
