// The JavaScript that a page fetches, as it crosses the wire.
import type { Page } from '@playwright/test';

/** Opens `address`, waits for `loaded` and then for the network to rest, so that prefetches count. */
export async function weigh(page: Page, address: string, loaded: string) {
  const requests = [];
  page.context().on('request', (request) => requests.push(request));
  await page.goto(address);
  await page.locator(loaded).first().waitFor();
  await page.waitForLoadState('networkidle');
  const urls = requests.map((request) => new URL(request.url()));
  const scripts = requests.filter(
    (request) => /\.js(\?|$)/.test(request.url()) && !request.url().endsWith('/sw.js'),
  );
  const sizes = await Promise.all(scripts.map(async (script) => (await script.sizes()).responseBodySize));
  // The browser reports no size for a worker's script. It is counted as if uncompressed.
  const worker = (await (await page.request.get('/sw.js')).body()).length;
  const code = (await Promise.all(scripts.map(async (script) => (await script.response()).text()))).join('');
  const marks = { terminal: 'xterm-viewport', editor: 'cm-scroller', diff: 'diff-line' };
  return {
    bytes: sizes.reduce((a, b) => a + b, worker),
    origins: [...new Set(urls.map(({ origin }) => origin))],
    prefetches: urls.filter(({ searchParams }) => searchParams.has('_rsc')).map(({ pathname }) => pathname),
    heavyParts: Object.keys(marks).filter((part) => code.includes(marks[part])),
  };
}
