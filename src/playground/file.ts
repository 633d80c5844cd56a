import type { CrcName } from '../index.js';
import type { FileOutcome, FrameRow } from './decode-file.js';
import { byId, count, download, element, input, messageOf, select, setStatus, table, valuesOf } from './dom.js';
import { runTask } from './tasks.js';

const CRCS: readonly CrcName[] = [
  'lte-24a',
  'lte-24b',
  'umts-24',
  'umts-16',
  'umts-12',
  'umts-8',
  'cdma2000-16',
  'cdma2000-12',
  'cdma2000-10',
  'cdma2000-8',
  'cdma2000-6a',
  'cdma2000-6b',
  'evdo-24',
  'evdo-16',
];

/** Labelled as the reader's messages name them. */
const READING_CHOICES = {
  format: ['f32', 'f64', 'i8', 'i16', 'i32', 'u8', 'npy', 'sigmf', 'text', 'bits', 'dat'],
  byteOrder: ['little', 'big'],
  values: ['soft', 'bits', 'inverted-bits'],
  decimal: ['point', 'comma'],
  order: ['rows', 'columns'],
  wordType: ['i8', 'i16', 'i32', 'f32'],
};
const HEX_SHOWN = 64;

export function startFile(): void {
  const form = byId<HTMLFormElement>('file-form');
  const save = byId<HTMLButtonElement>('file-download');
  let files: File[] = [];
  byId('file-settings').append(
    select('CRC', 'crc', ['', ...CRCS], 'none'),
    select('Sign', 'sign', ['positive-is-zero', 'positive-is-one']),
    select('Layout', 'layout', ['interleaved', 'streams']),
  );
  byId('file-reading').append(
    ...Object.entries(READING_CHOICES).map(([name, choices]) => select(name, name, ['', ...choices])),
    input('column', { name: 'column', size: 8, placeholder: 'all' }),
  );

  async function decode(): Promise<void> {
    if (files.length === 0) return setStatus('file-status', 'Choose a file first.', true);
    const name = files.map((file) => file.name).join(', ');
    const { code, crc, sign, layout, column, ...reading } = valuesOf(form);
    byId('file-frames').replaceChildren();
    save.disabled = true;
    setStatus('file-status', `Reading ${name}…`);
    try {
      const outcome = await runTask('decodeFile', files, { code, crc, sign, layout } as FileOutcome['settings'], {
        ...reading,
        column: Number(column) || column,
      });
      show(name, outcome, code === undefined);
      save.onclick = () => download(`${files[0].name}.jsonl`, outcome.lines);
      save.disabled = false;
    } catch (error) {
      setStatus('file-status', `${name}: ${messageOf(error)}`, true);
    }
  }

  function choose(list: FileList | null | undefined): void {
    if (!list?.length) return;
    files = [...list];
    decode();
  }

  const drop = byId('file-drop');
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    drop.addEventListener(type, (event) => {
      event.preventDefault();
      drop.classList.toggle('over', type === 'dragover');
      if (type === 'drop') choose(event.dataTransfer?.files);
    });
  }
  const picker = byId<HTMLInputElement>('file-input');
  picker.addEventListener('change', () => choose(picker.files));
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    decode();
  });
}

function show(
  name: string,
  { settings, notes, rows, frames, failures, fault }: FileOutcome,
  identified: boolean,
): void {
  const { code, crc, sign, layout } = settings;
  const lines = [
    `${name}: ${count(frames)} frame${frames === 1 ? '' : 's'}${crc ? `, ${count(frames - failures)} passed the CRC` : ''}.`,
    identified && `Identified as ${code}, CRC ${crc ?? 'none'}, ${sign}, ${layout}.`,
    !identified && failures > 0 && 'Clear the code to have the settings identified.',
    ...notes.map((note) => `Note: ${note}.`),
    fault && `Stopped: ${fault}`,
    frames > rows.length && `The first ${rows.length} are shown; the download has all.`,
  ];
  setStatus('file-status', lines.filter(Boolean).join('\n'), failures > 0 || fault !== undefined);
  byId('file-frames').replaceChildren(
    table('Decoded frames', ['Frame', 'CRC', 'Iterations', 'Bits, in hexadecimal'], rows.map(cellsOf)),
  );
}

function cellsOf({ frame, crcPassed, iterations, hex }: FrameRow): (Node | string)[] {
  const verdict =
    crcPassed === undefined
      ? 'none'
      : element('span', { className: crcPassed ? 'good' : 'bad' }, crcPassed ? 'passed' : 'failed');
  const start = element('code', {}, hex.slice(0, HEX_SHOWN));
  const bits =
    hex.length <= HEX_SHOWN
      ? start
      : element('details', {}, element('summary', {}, start, '…'), element('code', { className: 'status' }, hex));
  return [String(frame), verdict, String(iterations), bits];
}
