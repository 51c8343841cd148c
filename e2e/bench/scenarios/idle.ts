// The processor time that fifty idle workspaces take, each with changes and a shell, while Home is open.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from '@playwright/test';
import { findChromium } from '../../support/chromium';
import { lines, newProject } from '../../support/workspaces';
import type { Figure } from '../figures';
import { childrenOf } from '../pss';
import type { Stage } from '../stage';

const WORKSPACES = 50;
const SETTLE_MS = 30_000;
const MEASURE_MS = 120_000;
const CLOCK_TICK_MS = 10;

/** With that of all its descendants, also those that have ended, such as git. */
function cpuMs(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
  const own = fields.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks) * CLOCK_TICK_MS, 0);
  return childrenOf(pid).reduce((sum, child) => sum + cpuMsIfAlive(child), own);
}

function cpuMsIfAlive(pid: number): number {
  try {
    return cpuMs(pid);
  } catch {
    return 0;
  }
}

export default async function idle(stage: Stage): Promise<Figure[]> {
  const name = `${WORKSPACES} idle workspaces, with Home open`;
  if (process.platform !== 'linux')
    return [{ name, unit: '%', values: { Drover: 'not measured: it needs Linux' } }];
  const drover = await stage.drover();
  const main = await newProject(drover);
  for (let number = 0; number < WORKSPACES; number++) {
    const work = await main.branchOff(`work-${number}`);
    work.write({ [`${number}.txt`]: lines() });
    await drover.session(undefined, { workspaceId: work.id });
  }
  // The host is the server's child, as this server started it.
  const total = (): number => cpuMs(drover.serverJson().pid) + cpuMs(drover.postgresPid());

  const browser = await chromium.launch({ executablePath: findChromium() });
  stage.defer(() => browser.close());
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 } });
  await context.addCookies([{ name: 'drover.login', value: drover.token, url: drover.url }]);
  const page = await context.newPage();
  await page.goto(drover.url);
  await page
    .getByText(`work-${WORKSPACES - 1}`)
    .first()
    .waitFor();

  await sleep(SETTLE_MS);
  const before = total();
  await sleep(MEASURE_MS);
  const value = (100 * (total() - before)) / MEASURE_MS;
  return [{ name, unit: '%', values: { Drover: value }, ratio: { value, of: '% of a core', atMost: 2 } }];
}
