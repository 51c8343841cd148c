// Checks that a page fits a phone, with controls that a thumb can hit.
import { expect } from '@playwright/test';

export async function expectFitsPhone(page) {
  const faults = await page.evaluate(() => {
    const scrollsSideways = [
      ...document.querySelectorAll('html, main, main > div, main .overflow-y-auto'),
    ].filter((box) => box.scrollWidth > box.clientWidth);
    const tooSmall = [...document.querySelectorAll('button, select, input, nav a')].filter(
      (control) => control.checkVisibility() && control.offsetHeight < 44,
    );
    return [...scrollsSideways, ...tooSmall].map((element) => element.outerHTML.slice(0, 200));
  });
  expect.soft(faults, page.url()).toEqual([]);
}
