// Steps that several tests take on the page.
import type { Locator, Page } from '@playwright/test';

export const DESKTOP = { viewport: { width: 1440, height: 900 } };
export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

export const button = (within: Page | Locator, name: string) =>
  within.getByRole('button', { name, exact: true });
export const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
export const sidebar = (page: Page) => page.getByRole('navigation', { name: 'Sidebar' });
export const dialog = (page: Page) => page.getByRole('dialog');

export async function signIn(page: Page, password: string) {
  await page.getByLabel('Username').fill('admin');
  await page.getByLabel('Password').fill(password);
  await button(page, 'Sign in').click();
}

export async function chooseFromMenu(page: Page, menu: string, item: string) {
  await button(page, menu).click();
  const named = (name: string) => page.getByRole('menuitem', { name, exact: true });
  await page.getByRole('menu').waitFor();
  if (!(await named(item).isVisible()) && (await named('More').isVisible())) await named('More').click();
  await named(item).click();
}

/** Opens the sidebar's More, if the page is folded under it. */
export async function goToMore(page: Page, name: string) {
  const more = button(sidebar(page), 'More');
  if ((await more.getAttribute('aria-expanded')) === 'false') await more.click();
  await sidebar(page).getByRole('link', { name }).click();
}

export async function shortcut(page: Page, key: string) {
  await page.keyboard.press(`ControlOrMeta+Shift+${key}`);
}
