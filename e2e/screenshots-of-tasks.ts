// The pictures of tasks, on a server of their own so that the other pictures have none of their sessions.
import { join } from 'node:path';
import type { Browser } from '@playwright/test';
import { furnishTasks } from './pages/demo-tasks';
import { signedInState } from './pages/fixtures';
import { button, chooseFromMenu, DESKTOP, dialog, PHONE } from './pages/steps';
import { CHECKOUT, Drover } from './support/drover';

const newWork = (kind: string, then?) => async (page) => {
  await button(page, 'New task').click();
  await dialog(page).getByRole('radio', { name: kind }).click();
  await then?.(page);
};

function pagesOf({ reviewed, failed, race, plan }) {
  return {
    tasks: ['/tasks'],
    graph: ['/tasks?view=graph'],
    newTask: ['/tasks', newWork('Task', (page) => button(page, 'More options').click())],
    newRace: ['/tasks', newWork('Race')],
    newPlan: [
      '/tasks',
      newWork('Plan', async (page) => {
        await page.getByLabel('The plan’s text').fill('# Gifts\n## 1. Wrap\n## 2. Send\nDependencies: 1');
        await page.getByText('Makes the plan').waitFor();
      }),
    ],
    task: [`/tasks/${reviewed}`],
    taskChanges: [`/tasks/${reviewed}?tab=changes`],
    taskHistory: [`/tasks/${reviewed}?tab=history`],
    taskFailed: [`/tasks/${failed}`],
    taskEdit: [
      `/tasks/${failed}`,
      (page) => chooseFromMenu(page, 'Task actions', 'Edit').then(() => dialog(page).waitFor()),
    ],
    race: [`/races/${race}`],
    plans: ['/plans'],
    plan: [`/plans/${plan}`],
    schedules: ['/schedules'],
    newSchedule: [
      '/schedules',
      (page) =>
        button(page, 'New schedule')
          .click()
          .then(() => dialog(page).getByRole('listitem').first().waitFor()),
    ],
    taskSettings: ['/tasks/settings'],
  };
}

async function settle(page, colorScheme: string) {
  await page.locator('[aria-label=Loading]').first().waitFor({ state: 'detached' });
  await page.emulateMedia({ colorScheme });
  await page.locator(`html[data-theme=${colorScheme}]`).waitFor();
}

export async function shootTasks(browser: Browser, reviewFolder: string | undefined, only: string[]) {
  const drover = await new Drover().serve();
  try {
    const pages = Object.entries(pagesOf(await furnishTasks(drover)));
    const signedIn = { baseURL: drover.url, storageState: await signedInState(drover) };
    const board = await browser.newPage({ ...signedIn, ...DESKTOP });
    await board.goto('/tasks', { waitUntil: 'networkidle' });
    await settle(board, 'dark');
    await board.screenshot({ path: join(CHECKOUT, 'docs/images/tasks.png'), animations: 'disabled' });
    await board.close();

    for (const [size, device] of reviewFolder ? Object.entries({ desktop: DESKTOP, phone: PHONE }) : []) {
      const page = await browser.newPage({ ...signedIn, ...device });
      for (const [name, [address, act]] of pages.filter(
        ([name]) => only.length === 0 || only.includes(name),
      )) {
        await page.goto(address, { waitUntil: 'networkidle' });
        await act?.(page);
        for (const colorScheme of ['light', 'dark']) {
          await settle(page, colorScheme);
          await page.screenshot({
            path: join(reviewFolder, `${size}-${name}-${colorScheme}.png`),
            animations: 'disabled',
          });
        }
      }
      await page.close();
    }
  } finally {
    await drover.dispose();
  }
}
