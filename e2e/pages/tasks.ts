// The pages of tasks, and a project that has a check.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { expect, type Page } from '@playwright/test';
import type { Drover } from '../support/drover';
import { region } from './steps';

export const column = (page: Page, name: string) => region(page, name).getByRole('listitem');
export const cardOf = (page: Page, status: string, title: string) =>
  column(page, status).filter({ has: page.getByRole('link', { name: title, exact: true }) });
export const heading = (page: Page) => page.getByRole('main').locator('header');
export const tab = (page: Page, name: string) =>
  heading(page).getByRole('navigation').getByRole('link', { name });

/** Its check fails on a file called `bug`, and waits for as long as `hold` is in force. */
export async function checkedProject(drover: Drover) {
  const folder = randomUUID();
  const held = join(drover.home, folder, 'held');
  const project = await drover.project(join(folder, 'shop'), {
    'drover.toml': 'check = "sh check.sh"\n',
    'check.sh': `echo Looking for bugs; while [ -s '${held}' ]; do sleep 0.05; done; ! cat bug 2>/dev/null\n`,
  });
  return {
    ...project,
    hold: (on: boolean) => drover.write(join(folder, 'held'), on ? 'yes' : ''),
    files: () => drover.git(project.path, 'ls-tree', '--name-only', 'HEAD').split('\n'),
  };
}

export async function expectStatus(page: Page, status: string) {
  await expect(heading(page).getByText(status, { exact: true })).toBeVisible();
}

/** A halted plan makes many tasks, and runs none. */
export async function manyTasks(drover: Drover, projectId: string, total: number) {
  const text = Array.from({ length: total }, (_, index) => `Chore ${index + 1}`).join('\n');
  return (await drover.api.call('plans.import', { id: projectId, name: 'Chores', text })).planId;
}
