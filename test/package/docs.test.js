import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { findOnPath } from '../../scripts/chromium.mjs';
import { ROOT, scratch } from '../support/cli.js';
import { examplesIn } from '../support/examples.js';
import { install, pack, shell, writeFiles } from '../support/install.js';

const { cwd } = scratch();
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const examples = PAGES.flatMap(examplesIn);

beforeAll(async () => install(cwd, (await pack(cwd)).tarball));

// In order and in one folder, as a reader would: later examples read the files of earlier ones.
test.for(examples)('$name runs', async ({ language, code, output }, { skip }) => {
  if (language === 'js') {
    writeFiles(cwd, { 'example.js': code });
    expect([await shell('node example.js', cwd), output.length > 0]).toEqual([output, true]);
    return;
  }
  skip(code.includes('parallel ') && !findOnPath('parallel'));
  const printed = (await shell(code, cwd)).replace(/ +/g, ' ');
  // "#>" starts a line that the commands print.
  const shown = [...code.matchAll(/^#> (.*)/gm)].map(([, line]) => line.replace(/ +/g, ' '));
  expect(
    shown.filter((line) => !printed.includes(line)),
    printed,
  ).toEqual([]);
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const links = [...readFileSync(join(ROOT, page), 'utf8').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)];
  const broken = links.filter(([, file, anchor]) => {
    const target = file ? join(ROOT, dirname(page), file) : join(ROOT, page);
    if (!existsSync(target) || !anchor) return !existsSync(target);
    const headings = [...readFileSync(target, 'utf8').matchAll(/^#+ (.*)/gm)];
    return !headings.some(
      ([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-') === anchor,
    );
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
