import { checkChoice, describe } from '../checks.js';
import { type Cdma2000Options, cdma2000, evdo } from '../codes/cdma2000.js';
import type { Code } from '../codes/code.js';
import { lte } from '../codes/lte.js';
import { umts } from '../codes/umts.js';
import { badValue } from '../errors.js';

/**
 * A standard code from its name on the command line.
 *
 * @example parseCode('lte:6144'); parseCode('cdma2000:378:1/4')
 */
export function parseCode(name: string): Code {
  const parts = typeof name === 'string' ? /^(\w+):(\d+)(?::(.+))?$/.exec(name.trim().toLowerCase()) : null;
  if (!parts)
    throw badValue(
      'parseCode',
      `a code is written like lte:6144, umts:5114 or cdma2000:378:1/4, got ${describe(name)}`,
    );
  const standard = checkChoice('parseCode', 'the standard', parts[1], ['lte', 'umts', 'cdma2000', 'evdo']);
  const [blockSize, rate] = [Number(parts[2]), parts[3] as Cdma2000Options['rate']];
  if (standard === 'cdma2000' || standard === 'evdo') return { cdma2000, evdo }[standard](blockSize, { rate });
  if (rate && rate !== '1/3')
    throw badValue('parseCode', `the ${standard} code has rate 1/3; other rates come from rate matching`);
  return { lte, umts }[standard](blockSize);
}
