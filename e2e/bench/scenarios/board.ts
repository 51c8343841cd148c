// The board in Chromium, on a server with 5,000 tasks beside one with 50: opening it, and following a burst of events.
import { type Browser, chromium, type Page } from '@playwright/test';
import { signedInState } from '../../pages/fixtures';
import { manyTasks } from '../../pages/tasks';
import { findChromium } from '../../support/chromium';
import { type Figure, interleave, median } from '../figures';
import type { Stage } from '../stage';

const SIZES = { few: 50, many: 5000 };
const OPENINGS = 11;
const BURSTS = 3;
const BURST_EVENTS = 200;

/** Gives the page's clock at the end of the first frame that has a card with this title. */
function whenShown(page: Page, title: string): Promise<number> {
  return page.evaluate(async (title) => {
    const from = performance.now();
    while (performance.now() - from < 120_000) {
      await new Promise(requestAnimationFrame);
      if (![...document.querySelectorAll('section li a')].some((link) => link.textContent === title))
        continue;
      await new Promise((resolve) => setTimeout(resolve));
      return performance.now();
    }
    throw new Error(`No card "${title}" came.`);
  }, title);
}

async function boardOf(stage: Stage, browser: Browser, name: string, total: number) {
  const drover = await stage.drover();
  await manyTasks(drover, (await drover.project('shop')).id, total);
  const [{ id, title }] = (await drover.api.call('tasks.board', {})).columns.blocked.items;
  const page = await browser.newPage({
    baseURL: drover.url,
    storageState: await signedInState(drover),
    viewport: { width: 1440, height: 900 },
  });
  let [reads, edits] = [0, 0];
  page.on('request', (request) => void (reads += Number(request.url().includes('/tasks/board'))));

  return {
    name,
    /** A load, and not a click, so that nothing comes from the page's cache of reads. */
    async open(): Promise<number> {
      await page.goto('/tasks', { waitUntil: 'commit' });
      return whenShown(page, title);
    },
    /** The time from the first edit until the last one shows, and how often the board was read for it. */
    async burst(): Promise<number[]> {
      const [from, readsBefore] = [performance.now(), reads];
      for (let sent = 0; sent < BURST_EVENTS; sent++)
        await drover.api.call('tasks.update', { id, title: `Edit ${++edits}` });
      await whenShown(page, `Edit ${edits}`);
      return [performance.now() - from, reads - readsBefore];
    },
  };
}

function beside(what: string, samples: Record<string, number[]>): Figure[] {
  const [few, many] = [samples.few, samples.many].map(median);
  return [
    { name: `${what}, 50 tasks, p50`, unit: 'ms', values: { Drover: few } },
    {
      name: `${what}, 5,000 tasks, p50`,
      unit: 'ms',
      values: { Drover: many },
      ratio: { value: many / few, of: '× 50 tasks', atMost: 1.5 },
    },
  ];
}

export default async function board(stage: Stage): Promise<Figure[]> {
  const browser = await chromium.launch({ executablePath: findChromium() });
  stage.defer(() => browser.close());
  const boards = [];
  for (const [name, total] of Object.entries(SIZES)) boards.push(await boardOf(stage, browser, name, total));
  // The first opening also starts Next.js and fetches the code.
  await interleave(boards, 1, ({ open }) => open());

  const openings = await interleave(boards, OPENINGS, ({ open }) => open());
  const reads: number[] = [];
  const bursts = await interleave(boards, BURSTS, async ({ name, burst }) => {
    const [ms, count] = await burst();
    if (name === 'many') reads.push(count);
    return ms;
  });
  return [
    ...beside('Load the board', openings),
    ...beside(`Make and show ${BURST_EVENTS} edits`, bursts),
    {
      name: `Reads of the board for ${BURST_EVENTS} events, p50`,
      unit: 'reads',
      values: { Drover: median(reads) },
    },
  ];
}
