import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './cli.js';

/** A page's `js` and `sh` blocks. One that is fenced as `js fragment` or `sh fragment` cannot run by itself. */
export function examplesIn(page) {
  const text = readFileSync(join(ROOT, page), 'utf8');
  return [...text.matchAll(/^```(js|sh)\n(.*?)^```$/gms)].map(({ 1: language, 2: code, index }) => ({
    name: `${page}:${text.slice(0, index).split('\n').length}`,
    language,
    code,
    // A comment after console.log is what the line prints.
    output: [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, line]) => `${line}\n`).join(''),
  }));
}
