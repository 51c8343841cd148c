// A workspace to review, and the parts of the page that show it.
import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Locator, Page } from '@playwright/test';
import type { Drover } from '../support/drover';
import { until } from '../support/until';
import { button } from './steps';

function folder(drover: Drover, dir: string) {
  return {
    dir,
    git: (...args: string[]) => drover.git(dir, ...args),
    read: (path: string) => readFileSync(join(dir, path), 'utf8'),
    write(files: Record<string, string | Buffer>) {
      for (const [path, content] of Object.entries(files)) {
        mkdirSync(dirname(join(dir, path)), { recursive: true });
        writeFileSync(join(dir, path), content);
      }
    },
  };
}

/** A project that has committed `files`, and a worktree of it on the branch `work`. */
export async function branchOff(drover: Drover, files) {
  const project = await drover.project(join(randomUUID(), 'shop'), files);
  const { id, path } = await drover.api.call('workspaces.create', { projectId: project.id, branch: 'work' });
  await until(
    'the workspace',
    async () => (await drover.api.call('workspaces.get', { id })).status === 'ready',
  );
  return {
    ...folder(drover, path),
    id,
    address: `/workspaces/${id}/changes`,
    main: { ...folder(drover, project.path), id: project.mainWorkspaceId },
  };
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
