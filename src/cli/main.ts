import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { defineBench } from './bench.js';
import { defineDecode } from './decode.js';
import { defineEncode } from './encode.js';
import { defineIdentify } from './identify.js';
import { definePlayground } from './playground.js';
import { defineSimulate } from './simulate.js';
import { EXIT, tell } from './terminal.js';

const SYSTEM_ERRORS: Record<string, string | undefined> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'that is a folder, not a file',
  EACCES: 'permission denied',
  EADDRINUSE: 'that port is taken',
};

function explain(error: NodeJS.ErrnoException): string {
  const known = SYSTEM_ERRORS[error.code ?? ''];
  return known ? `${error.path ? `${error.path}: ` : ''}${known}` : error.message;
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has all it wants.
  if (error.code === 'EPIPE') process.exit(EXIT.done);
  tell(explain(error));
  process.exit(EXIT.badInput);
});

const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
const program = new Command('maxstar')
  .description('Turbo decoding for UMTS, LTE and cdma2000')
  .version(version)
  .exitOverride();
for (const define of [defineDecode, defineEncode, defineIdentify, defineSimulate, defineBench, definePlayground])
  define(program);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) tell(explain(error as Error));
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  // A live pipe would otherwise keep the process waiting.
  process.stdin.destroy();
}
