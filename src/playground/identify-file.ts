import type { FileValues, Note, ReadOptions } from '../formats/index.js';
import { type Candidate, identify } from '../identify/index.js';

export type FileSettings = Partial<Omit<Candidate, 'agreement' | 'fits'>>;

/** Reads the file from its start, with these options besides the form's. */
export type Source = (more: ReadOptions) => AsyncGenerator<FileValues>;

/** The settings that decode a file, and what they change in how it is read. */
export async function identifyFile(
  source: Source,
  reading: ReadOptions,
  interleaver: Uint32Array | undefined,
  scrambling: number | undefined,
): Promise<{ settings: FileSettings; rereading: ReadOptions }> {
  const concluded: Partial<Record<Note['kind'], Note['value']>> = { offset: reading.offset, complex: reading.complex };
  await source({ onNote: ({ kind, value }) => Object.assign(concluded, { [kind]: value }) }).next();
  const complex = concluded.complex as ReadOptions['complex'];

  const searches = new Set<string>();
  const [best] = await identify(source({}), {
    interleaver,
    scrambling,
    complex: complex === 'iq' && !reading.rotate && !reading.mirror,
    packed: reading.format === 'packed',
    onProgress: ({ search }) => searches.add(search),
  });
  if (!best?.fits)
    throw new Error(
      `no standard code fits its values. They may be noise, or cut short. Tried:\n${[...searches].join(';\n')}`,
    );
  const { agreement: _, fits: __, ...settings } = best;
  const { offset, mirror, rotate } = settings;
  const shifted = offset && { offset: offset + Number(concluded.offset ?? 0) };
  return {
    settings,
    rereading: {
      complex,
      order: reading.order ?? (concluded.columns as ReadOptions['order']),
      ...shifted,
      ...(mirror && { mirror }),
      ...(rotate && { rotate }),
    },
  };
}
