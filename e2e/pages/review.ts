// A workspace to review, and the parts of the page that show it.
import type { Locator, Page } from '@playwright/test';
import type { Drover } from '../support/drover';
import { newProject } from '../support/workspaces';
import { button } from './steps';

/** A project that has committed `files`, and a worktree of it on the branch `work`. */
export async function branchOff(drover: Drover, files, branch?: string) {
  const main = await newProject(drover, files);
  const work = await main.branchOff(branch);
  return Object.assign(work, { main, address: `/workspaces/${work.id}/changes` });
}

export const diffs = (page: Page) => page.getByRole('group', { name: 'Diffs' });
export const diffOf = (page: Page, path: string) =>
  diffs(page).getByRole('region', { name: path, exact: true });
export const commentBox = (page: Page) => page.getByRole('textbox', { name: 'Comment', exact: true });

export async function commentOn(file: Locator, line: number, text: string) {
  await button(file, `Comment on line ${line}`).click();
  await commentBox(file.page()).fill(text);
  await button(file, 'Comment').click();
  await file.getByRole('article').getByText(text).waitFor();
}
