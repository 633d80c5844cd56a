// Mutation fuzzing of the file readers. Any input must give values or one of our own errors, soon and in little memory.

import { writeFileSync } from 'node:fs';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { program } from 'commander';
import { caseOf, tryCase } from './fuzz/cases.mjs';

const HANG_MS = 30_000;

// The cases run in a worker, so that a hang or a full heap can be seen from outside.
if (isMainThread) {
  program
    .name('npm run fuzz --')
    .option('--cases <n>', 'inputs to try', Number, 200_000)
    .option('--first <n>', 'the number of the first; each number stands for one input', Number, 0)
    .parse();
  const current = new Float64Array(new SharedArrayBuffer(8));
  const fail = (reason) => {
    const { name, bytes, options } = caseOf(current[0]);
    const path = `build/fuzz-${current[0]}-${name}`;
    writeFileSync(path, bytes);
    console.error(`Case ${current[0]}, saved as ${path}, with ${JSON.stringify(options)}:\n${reason}`);
    process.exit(1);
  };
  let seen;
  setInterval(() => {
    if (seen === current[0]) fail('It hangs.');
    [seen] = current;
  }, HANG_MS).unref();
  new Worker(new URL(import.meta.url), {
    workerData: { ...program.opts(), current },
    resourceLimits: { maxOldGenerationSizeMb: 512 },
  })
    .on('error', (error) => fail(error.stack))
    .on('message', ({ read, refused }) => console.log(`${read} inputs were read and ${refused} refused.`));
} else {
  const { cases, first, current } = workerData;
  const counts = { read: 0, refused: 0 };
  for (current[0] = first; current[0] < first + cases; current[0]++) counts[await tryCase(caseOf(current[0]))]++;
  parentPort.postMessage(counts);
}
