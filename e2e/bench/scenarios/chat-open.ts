// The time from a click on a chat until its last answer is drawn in Chromium, for a long chat beside a short one.
import { chromium, type Page } from '@playwright/test';
import { chatWithPast, ordinaryPast } from '../../pages/chat';
import { signedInState } from '../../pages/fixtures';
import { sidebar } from '../../pages/steps';
import { findChromium } from '../../support/chromium';
import { startModel } from '../../support/model';
import { type Figure, interleave, median } from '../figures';
import type { Stage } from '../stage';

const ROUNDS = 15;
const SIZES = { short: 50, long: 5000 };

async function timeOpening(page: Page, id: string, last: string): Promise<number> {
  await sidebar(page).getByRole('link', { name: 'Home' }).click();
  await page.getByRole('heading', { name: 'Home' }).waitFor();
  return sidebar(page)
    .locator(`a[href="/sessions/${id}"]`)
    .evaluate(async (link: HTMLElement, last) => {
      const from = performance.now();
      link.click();
      while (performance.now() - from < 60_000) {
        await new Promise(requestAnimationFrame);
        const answer = [...document.querySelectorAll('[data-role=assistant]')].at(-1);
        if (!answer?.textContent.endsWith(last) || answer.getBoundingClientRect().bottom > innerHeight)
          continue;
        // After the frame has been painted.
        await new Promise((resolve) => setTimeout(resolve));
        return performance.now() - from;
      }
      throw new Error(`"${last}" did not come into view.`);
    }, last);
}

export default async function chatOpen(stage: Stage): Promise<Figure[]> {
  const drover = await stage.drover();
  const model = await startModel(drover);
  stage.defer(() => model.stop());
  const browser = await chromium.launch({ executablePath: findChromium() });
  stage.defer(() => browser.close());
  const device = {
    baseURL: drover.url,
    storageState: await signedInState(drover),
    viewport: { width: 1440, height: 900 },
  };

  const subjects: { name: string; open: () => Promise<number> }[] = [];
  const page = await browser.newPage(device);
  for (const [name, messages] of Object.entries(SIZES)) {
    const past = ordinaryPast(messages);
    const { id } = await chatWithPast(drover, { name }, past);
    subjects.push({ name, open: () => timeOpening(page, id, `Answer ${past.length}.`) });
  }
  await page.goto('/');
  // The first opening also loads the code.
  await interleave(subjects, 1, ({ open }) => open());

  const samples = await interleave(subjects, ROUNDS, ({ open }) => open());
  const [short, long] = [samples.short, samples.long].map(median);
  return [
    { name: 'Open a chat of 50 messages, p50', unit: 'ms', values: { Drover: short } },
    {
      name: 'Open a chat of 5,000 messages, p50',
      unit: 'ms',
      values: { Drover: long },
      ratio: { value: long / short, of: '× 50 messages', atMost: 1.5 },
    },
  ];
}
