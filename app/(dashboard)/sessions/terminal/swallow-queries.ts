// Keeps the browser's emulator from answering a program's queries. Only the host answers them.
import type { IFunctionIdentifier, IParser } from '@xterm/xterm';

const CSI_QUERIES: IFunctionIdentifier[] = [
  { final: 'c' }, // DA1
  { prefix: '>', final: 'c' }, // DA2
  { final: 'n' }, // DSR and CPR
  { prefix: '?', final: 'n' },
  { intermediates: '$', final: 'p' }, // DECRQM
  { prefix: '?', intermediates: '$', final: 'p' },
  { prefix: '>', final: 'q' }, // XTVERSION
  { final: 't' }, // window reports
];
const DECRQSS = { intermediates: '$', final: 'q' };
/** The palette, foreground, background and cursor. These set a colour unless they hold a `?`. */
const COLOR_OSCS = [4, 10, 11, 12];

/** The handlers go when the emulator is disposed. */
export function swallowQueries(parser: IParser): void {
  for (const query of CSI_QUERIES) parser.registerCsiHandler(query, () => true);
  parser.registerDcsHandler(DECRQSS, () => true);
  for (const osc of COLOR_OSCS) parser.registerOscHandler(osc, (data) => data.split(';').includes('?'));
}
