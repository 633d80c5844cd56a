import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { defineBench } from './bench.js';
import { defineDecode } from './decode.js';
import { defineEncode } from './encode.js';
import { defineIdentify } from './identify.js';
import { explain, learnFlags } from './messages.js';
import { definePlayground } from './playground.js';
import { defineSimulate } from './simulate.js';
import { EXIT, tell } from './terminal.js';

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has all it wants.
  if (error.code === 'EPIPE') process.exit(EXIT.done);
  tell(explain(error));
  process.exit(EXIT.badInput);
});

const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
const program = new Command('maxstar')
  .description('Turbo decoding for UMTS, LTE, cdma2000 and CCSDS')
  .version(version)
  .exitOverride();
for (const define of [defineDecode, defineEncode, defineIdentify, defineSimulate, defineBench, definePlayground])
  define(program);
learnFlags(program);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) tell(explain(error as Error));
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  // A live pipe would otherwise keep the process waiting.
  process.stdin.destroy();
}
