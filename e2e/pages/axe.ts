// Checks a page with axe, in both themes.
import AxeBuilder from '@axe-core/playwright';
import { expect } from '@playwright/test';

/** Only colours differ between the themes, so the second one needs only that rule. */
export async function expectAccessible(page, { followsSystem = false } = {}) {
  const checks = {
    light: (axe) => axe.withTags(['wcag2a', 'wcag2aa', 'wcag21aa']),
    dark: (axe) => axe.withRules(['color-contrast', 'link-in-text-block']),
  };
  for (const [colorScheme, check] of Object.entries(checks)) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    // A page that stands alone has no script that follows a change of theme.
    if (!followsSystem) await expect(page.locator('html')).toHaveAttribute('data-theme', colorScheme);
    await expect.poll(() => page.evaluate(() => document.getAnimations().length)).toBe(0);
    // The other mode opens a second tab for each check, to look into frames, and there are none.
    const { violations } = await check(new AxeBuilder({ page }).setLegacyMode()).analyze();
    const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
    expect.soft(found, `${page.url()}, ${colorScheme}`).toEqual([]);
  }
}
