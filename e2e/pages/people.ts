// Other people, each in a browser of their own.
import { randomUUID } from 'node:crypto';
import type { Page } from '@playwright/test';
import { signedInState, withoutWebgl } from './fixtures';
import { DESKTOP } from './steps';

export const THEIR_PASSWORD = 'a password of their own';

/** The server outlives a test, and its users with it. */
export const unique = (name: string) => `${name}-${randomUUID().slice(0, 4)}`;

export async function strangerPage(newPage, device = DESKTOP): Promise<Page> {
  const page = await newPage({ ...device, storageState: { cookies: [], origins: [] } });
  await withoutWebgl(page.context());
  return page;
}

export async function addPerson({ drover, newPage }, username: string, standing = {}, device = DESKTOP) {
  const user = await drover.api.call('users.create', { username, password: THEIR_PASSWORD, ...standing });
  const page = await strangerPage(newPage, device);
  await page.context().addCookies((await signedInState(drover, username, THEIR_PASSWORD)).cookies);
  return { ...user, page };
}

/** The calls of this page that the server refuses from now on. */
export function refusalsOf(page: Page) {
  const refused: string[] = [];
  page.on('response', (response) => {
    if (response.status() >= 400 && response.url().includes('/api/'))
      refused.push(`${response.status()} ${response.url()}`);
  });
  return refused;
}

export async function fillNewPassword(page: Page, password = THEIR_PASSWORD) {
  await page.getByLabel('New password', { exact: true }).fill(password);
  await page.getByLabel('Repeat the password').fill(password);
}
