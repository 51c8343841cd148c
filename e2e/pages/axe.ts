// Checks a page with axe, in both themes.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from '@playwright/test';

// Without its Playwright wrapper, which sends the whole of axe twice for each check, and every pass back.
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** Only colours differ between the themes, so the second one needs only those rules. */
const CHECKS = {
  light: { type: 'tag', values: ['wcag2a', 'wcag2aa', 'wcag21aa'] },
  dark: { type: 'rule', values: ['color-contrast', 'link-in-text-block'] },
};

export async function expectAccessible(page, { followsSystem = false } = {}) {
  if (await page.evaluate(() => !window.axe)) await page.evaluate(`${AXE};0`);
  for (const [colorScheme, runOnly] of Object.entries(CHECKS)) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    // A page that stands alone has no script that follows a change of theme.
    if (!followsSystem) await expect(page.locator('html')).toHaveAttribute('data-theme', colorScheme);
    await expect.poll(() => page.evaluate(() => document.getAnimations().length)).toBe(0);
    const found = await page.evaluate(async (runOnly) => {
      const options = { runOnly, resultTypes: ['violations'], selectors: false, iframes: false };
      // What a terminal shows has the program's colours.
      const { violations } = await window.axe.run({ exclude: '.xterm-rows' }, options);
      return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
    }, runOnly);
    expect.soft(found, `${page.url()}, ${colorScheme}`).toEqual([]);
  }
}
