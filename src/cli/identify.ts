import type { Command } from 'commander';
import { type Candidate, identify } from '../identify/index.js';
import { addInputFlags, INPUT_FLAGS, type InputFlags, pick } from './flags.js';
import { softValuesOf } from './input.js';
import { EXIT, flagOf, print, shellWord, table, tell } from './terminal.js';

const ROWS_SHOWN = 6;

export function defineIdentify(program: Command): void {
  const command = program
    .command('identify')
    .description('find the settings that decode a file')
    .argument('<file>', 'soft values, or - for standard input');
  addInputFlags(command)
    .optionsGroup('Output:')
    .option('--json', 'every candidate, and the command, as JSON')
    .action(run);
}

async function run(file: string, flags: InputFlags & { json?: boolean }): Promise<void> {
  let areBits = flags.values === 'bits' || flags.format === 'bits' || file.endsWith('.bits');
  const pieces = softValuesOf(file, flags, {
    onNote({ kind, message }) {
      areBits ||= kind === 'hard-bits';
      tell(message);
    },
  });
  let total = 0;
  async function* counted(): typeof pieces {
    for await (const piece of pieces) {
      total += piece.length;
      yield piece;
    }
  }
  const candidates = await identify(counted());
  const command = candidates[0]?.fits ? commandFor(file, flags, candidates[0], areBits) : undefined;

  if (flags.json) await print(`${JSON.stringify({ values: total, command, candidates })}\n`);
  else if (command) await print(`${ranking(candidates)}\n${command}\n`);
  if (command) return;

  if (!flags.json && candidates.length > 0) process.stderr.write(`${ranking(candidates)}\n`);
  tell(
    candidates.length === 0
      ? `nothing fits: ${total} values are no whole number of frames of any standard code. Is the file cut short, rate matched, or in another format?`
      : `nothing fits: none of ${candidates.length} settings finds a codeword in the ${total} values. They may be noise, too noisy, scrambled, rate matched or all zeros.`,
  );
  process.exitCode = EXIT.failedCrc;
}

function ranking(candidates: readonly Candidate[]): string {
  const rows = candidates
    .slice(0, ROWS_SHOWN)
    .map(({ code, sign, layout, crc, fits, agreement }) => [
      code,
      sign,
      layout,
      crc ?? '-',
      fits ? 'yes' : 'no',
      agreement.toFixed(2),
    ]);
  return table([['code', 'sign', 'layout', 'crc', 'fits', 'agreement'], ...rows], 5);
}

function commandFor(file: string, flags: InputFlags, { code, sign, layout, crc }: Candidate, areBits: boolean): string {
  const inverted = sign === 'positive-is-one';
  const settings = {
    ...pick(flags, INPUT_FLAGS),
    code,
    crc,
    // Hard bits have no sign to choose.
    ...(inverted && (areBits ? { values: 'inverted-bits' } : { sign })),
    layout: layout === 'streams' ? layout : undefined,
  };
  const words = Object.entries(settings).flatMap(([name, value]) =>
    value === undefined ? [] : [flagOf(name), String(value)],
  );
  return ['maxstar', 'decode', file, ...words].map(shellWord).join(' ');
}
