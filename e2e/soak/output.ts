// Busy sessions whose every line can be worked out again, and the checks of their logs and their viewers.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LIMITS } from '../../lib/limits';
import type { Drover } from '../support/drover';
import { until } from '../support/until';
import { TestViewer } from '../support/viewer';

const FORMAT = String.raw`\e[32m%d\e[0m line %d é ✓\n`;
const rawLine = (session: number, line: number): string => `\x1b[32m${session}\x1b[0m line ${line} é ✓\r\n`;
const shownLine = (session: number, line: number): string => `${session} line ${line} é ✓`;

/** It fills its scrollback first, so that memory has no reason to grow. Then it prints 40 lines a second. */
const script = (number: number): string => `
  say() { for ((i = 0; i < $1; i++)); do printf '${FORMAT}' ${number} $((++n)); done; }
  say ${LIMITS.scrollbackLines + 100}; touch ~/filled-${number}
  until [ -e ~/stop ]; do say 10; read -rt 0.25; done
  echo $n > ~/count-${number}.new; mv ~/count-${number}.new ~/count-${number}; exec cat`;

export interface Busy {
  id: string;
  pid: number | null;
  number: number;
}

export async function startBusy(drover: Drover, count: number): Promise<Busy[]> {
  const all: Busy[] = [];
  for (let number = 0; number < count; number++) {
    const { id, pid } = await drover.session(script(number));
    await until('a full scrollback', () => existsSync(join(drover.home, `filled-${number}`)), 120_000);
    all.push({ id, pid, number });
  }
  return all;
}

/** As the program itself has counted them, once it has been told to stop. */
export async function linesOf(drover: Drover, { number }: Busy): Promise<number> {
  const file = join(drover.home, `count-${number}`);
  await until(`session ${number} to stop`, () => existsSync(file));
  return Number(readFileSync(file, 'utf8'));
}

export async function checkLog(drover: Drover, busy: Busy): Promise<string[]> {
  const { id, pid, number } = busy;
  const length = await linesOf(drover, busy);
  const written = Array.from({ length }, (_, index) => rawLine(number, index + 1)).join('');
  await drover.sees(id, shownLine(number, length));
  let log = '';
  // The last bytes may still be on their way to the disk.
  await until('the log', async () => (log = String(await drover.log(id))).endsWith(rawLine(number, length)));
  const now = await drover.get(id);
  return [
    ...(log === written
      ? []
      : [`Session ${number} wrote ${written.length} characters; its log differs, with ${log.length}`]),
    ...(now.status === 'running' && now.pid === pid
      ? []
      : [`Session ${number} is ${now.status} as pid ${now.pid}`]),
  ];
}

/** A viewer that comes back whenever the server does, as the page would. */
export class Watcher {
  readonly problems: string[] = [];
  attaches = 0;
  viewer: TestViewer | undefined;
  private closed = false;

  constructor(
    private readonly drover: Drover,
    private readonly busy: Busy,
  ) {
    void this.watch();
  }

  private async watch(): Promise<void> {
    while (!this.closed) {
      const viewer = await TestViewer.attach(this.drover, this.busy.id).catch(() => undefined);
      if (viewer) {
        this.viewer = viewer;
        this.attaches++;
        while (viewer.socket.connected && !this.closed) await sleep(250);
        // Now, since the next snapshot would paint over a gap.
        await viewer.parsed();
        this.lookForGaps(viewer);
        viewer.close();
      }
      await sleep(250);
    }
  }

  private lookForGaps(viewer: TestViewer): void {
    // The last one may be half written.
    const lines = viewer.lines().filter(Boolean).slice(0, -1);
    const first = Number(lines[0]?.split(' ')[2]);
    const at = lines.findIndex((line, index) => line !== shownLine(this.busy.number, first + index));
    if (at >= 0) this.problems.push(`A viewer shows "${lines[at]}" after "${lines[at - 1]}"`);
  }

  async finish(): Promise<string[]> {
    const last = shownLine(this.busy.number, await linesOf(this.drover, this.busy));
    const hasAll = (): boolean =>
      this.viewer?.screen().endsWith(last) === true && this.viewer.lines().length >= LIMITS.scrollbackLines;
    await until('its end', hasAll).catch(() =>
      this.problems.push(`A viewer lacks "${last}", or its scrollback`),
    );
    if (this.viewer) this.lookForGaps(this.viewer);
    this.closed = true;
    return [...this.problems];
  }
}
