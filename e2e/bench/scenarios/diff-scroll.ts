// The time between frames while a diff of 20,000 lines scrolls in Chromium, beside that of a short one.
import { chromium, type Page } from '@playwright/test';
import { signedInState } from '../../pages/fixtures';
import { branchOff, diffs } from '../../pages/review';
import { findChromium } from '../../support/chromium';
import { type Figure, interleave, percentile } from '../figures';
import type { Stage } from '../stage';

const ROUNDS = 5;
const FRAMES = 120;
/** A fast turn of the wheel: 3,600 px a second. The short diff is just long enough for it. */
const STEP_PX = 60;
const SIZES = { short: 500, long: 20_000 };

/** Every second line differs between two rates, so that a diff has three rows for each two lines. */
function source(diffLines: number, rate: number): string {
  return Array.from({ length: Math.ceil(diffLines / 3) }, (_, at) =>
    [
      `export const price${at} = (item: Item): number =>\n`,
      `  round(item.cost * ${rate}, 'up'); // Rule ${at}\n`,
    ].join(''),
  ).join('');
}

async function frameTimes(page: Page, fromShare: number): Promise<number[]> {
  await page.bringToFront();
  return diffs(page).evaluate(
    async (list, { frames, stepPx, fromShare }) => {
      list.scrollTop = (list.scrollHeight - list.clientHeight - frames * stepPx) * fromShare;
      const [from, times] = [list.scrollTop, []];
      for (let frame = 0; frame <= frames; frame++) {
        await new Promise(requestAnimationFrame);
        times.push(performance.now());
        list.scrollTop += stepPx;
      }
      const { x, y, height } = list.getBoundingClientRect();
      const isDrawn = document.elementFromPoint(x + 200, y + height / 2)?.closest('.diff-line');
      if (!isDrawn || list.scrollTop - from < frames * stepPx * 0.9)
        throw new Error('The diff did not scroll.');
      return times.slice(1).map((time, frame) => time - times[frame]);
    },
    { frames: FRAMES, stepPx: STEP_PX, fromShare },
  );
}

export default async function diffScroll(stage: Stage): Promise<Figure[]> {
  const drover = await stage.drover();
  const browser = await chromium.launch({ executablePath: findChromium() });
  stage.defer(() => browser.close());
  const device = {
    baseURL: drover.url,
    storageState: await signedInState(drover),
    viewport: { width: 1440, height: 900 },
  };

  const subjects: { name: string; page: Page; round: number }[] = [];
  for (const [name, lines] of Object.entries(SIZES)) {
    const work = await branchOff(drover, { 'prices.ts': source(lines, 2) });
    work.write({ 'prices.ts': source(lines, 3) });
    const page = await browser.newPage(device);
    await page.goto(work.address);
    await page.locator('.diff-code span[style]').first().waitFor({ timeout: 120_000 });
    subjects.push({ name, page, round: 0 });
  }

  // Each round scrolls through lines that have not been drawn or coloured before, where the diff has any.
  const samples = await interleave(subjects, ROUNDS, (subject) =>
    frameTimes(subject.page, subject.round++ / ROUNDS),
  );
  return [50, 95].flatMap((percent) => {
    const [short, long] = [samples.short, samples.long].map((times) => percentile(times, percent));
    return [
      { name: `Frame, scrolling a diff of 500 lines, p${percent}`, unit: 'ms', values: { Drover: short } },
      {
        name: `Frame, scrolling a diff of 20,000 lines, p${percent}`,
        unit: 'ms',
        values: { Drover: long },
        ratio: { value: long / short, of: '× 500 lines', atMost: 1.5 },
      },
    ];
  });
}
