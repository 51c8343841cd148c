// The memory of the idle product, and what each idle shell session with a viewer adds to it.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CHECKOUT, type Drover } from '../../support/drover';
import type { Figure } from '../figures';
import { childrenOf, pssMb } from '../pss';
import type { Shell } from '../shell';
import type { Stage } from '../stage';

const STEP = 100;
/** Long enough for idle database connections to close, and for V8 to hand back what it no longer needs. */
const SETTLE_MS = 40_000;

/** So that Next.js has loaded what a visit loads. */
async function visitPages({ url, token }: Drover): Promise<void> {
  for (const path of ['/login', '/api/auth/session', '/', '/activity']) {
    const response = await fetch(url + path, {
      headers: { authorization: `Bearer ${token}` },
      redirect: 'manual',
    });
    if (!response.ok) throw new Error(`${path} answered ${response.status}`);
    await response.text();
  }
}

export default async function memory(stage: Stage): Promise<Figure[]> {
  if (process.platform !== 'linux') {
    return [{ name: 'Memory', unit: 'MB', values: { Drover: 'not measured: PSS needs Linux' } }];
  }
  // On a Node of its own: other processes on the same file would each take a share of its pages off Drover's bill.
  const node = join(stage.dir, 'node');
  copyFileSync(process.execPath, node);
  const drover = await stage.drover({ command: [node, join(CHECKOUT, 'server/launcher/drover.mjs')] });
  const [ours, wetty] = await stage.contenders(drover);
  await visitPages(drover);
  const hostPid = await drover.hostPid();

  async function measure(afterMs = SETTLE_MS): Promise<{ Drover: number; WeTTY: number }> {
    await sleep(afterMs);
    const postgres = [drover.postgresPid(), ...childrenOf(drover.postgresPid())];
    return { Drover: pssMb([drover.serverJson().pid, hostPid, ...postgres]), WeTTY: pssMb([wetty.pid]) };
  }

  const shells: Shell[] = [];
  async function addSessions(): Promise<void> {
    for (let count = 0; count < STEP; count++) shells.push(await stage.shell(ours), await stage.shell(wetty));
  }

  const started = await measure(0);
  const idle = await measure();
  await addSessions();
  const half = await measure();
  await addSessions();
  const full = await measure();
  const bash = pssMb(childrenOf(hostPid)) / (2 * STEP);
  // Throws unless every one of them still works.
  await Promise.all(shells.map((shell) => shell.echoes(1)));

  const each = (from: typeof idle, to: typeof idle, count: number): typeof idle => ({
    Drover: (to.Drover - from.Drover) / count,
    WeTTY: (to.WeTTY - from.WeTTY) / count,
  });
  const [first, second, all] = [each(idle, half, STEP), each(half, full, STEP), each(idle, full, 2 * STEP)];
  return [
    { name: 'Just started, PSS', unit: 'MB', values: started },
    {
      name: 'Idle product, PSS',
      unit: 'MB',
      values: idle,
      ratio: { value: idle.Drover, of: 'MB', atMost: 350 },
    },
    {
      name: 'Each of 200 idle sessions',
      unit: 'MB',
      values: all,
      ratio: { value: all.Drover, of: 'MB', atMost: 1 },
    },
    { name: 'Each of sessions 1–100', unit: 'MB', values: first },
    {
      name: 'Each of sessions 101–200',
      unit: 'MB',
      values: second,
      // A cost that grew with the square of the count would give 3.
      ratio: { value: second.Drover / first.Drover, of: '× the first 100', atMost: 1.5 },
    },
    { name: 'Each bash, not counted above', unit: 'MB', values: { Drover: bash } },
  ];
}
