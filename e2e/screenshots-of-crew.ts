// The pictures of sessions that direct each other, on a server of their own.
import { join } from 'node:path';
import type { Browser } from '@playwright/test';
import { furnishCrew } from './pages/demo-crew';
import { signedInState } from './pages/fixtures';
import { startReceiver } from './pages/receiver';
import { DESKTOP, PHONE } from './pages/steps';
import { CHECKOUT, Drover } from './support/drover';

export async function shootCrew(browser: Browser, reviewFolder: string | undefined, only: string[]) {
  const drover = await new Drover().serve();
  const receiver = await startReceiver();
  try {
    const views = await furnishCrew(drover, await drover.project('shop'), receiver);
    const signedIn = { baseURL: drover.url, storageState: await signedInState(drover) };

    async function shoot(page, [address, loaded, act], paths: Record<string, string>) {
      await page.goto(address, { waitUntil: 'networkidle' });
      await act?.(page);
      await page.locator(loaded).first().waitFor();
      for (const [colorScheme, path] of Object.entries(paths)) {
        await page.emulateMedia({ colorScheme });
        await page.locator(`html[data-theme=${colorScheme}]`).waitFor();
        await page.screenshot({ path, animations: 'disabled' });
      }
    }

    for (const [size, device] of Object.entries({ desktop: DESKTOP, phone: PHONE })) {
      const page = await browser.newPage({ ...signedIn, ...device });
      if (size === 'desktop')
        await shoot(page, views.messages, { dark: join(CHECKOUT, 'docs/images/messages.png') });
      for (const [name, view] of reviewFolder ? Object.entries(views) : []) {
        const path = (theme) => join(reviewFolder, `${size}-${name}-${theme}.png`);
        if (only.length === 0 || only.includes(name))
          await shoot(page, view, { light: path('light'), dark: path('dark') });
      }
      await page.close();
    }
  } finally {
    receiver.close();
    await drover.dispose();
  }
}
