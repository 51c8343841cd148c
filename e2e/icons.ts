// `npm run icons`: draws the PNG icons in public/ from icon.svg.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { findChromium } from './support/chromium';

const PUBLIC = join(import.meta.dirname, '..', 'public');
const plain = readFileSync(join(PUBLIC, 'icon.svg'), 'utf8');
const framed = (viewBox: string, backdrop: string) =>
  plain.replace(/viewBox=".*?"/, `viewBox="${viewBox}"`).replace(/<rect.*?(fill=".*?")\/>/, backdrop);
const TO_THE_EDGES = '<rect x="-8" y="-8" width="48" height="48" $1/>';
/** The system cuts its own shape, and may keep only the middle 80 %. */
const maskable = framed('-3 -3 38 38', TO_THE_EDGES);

const ICONS: [name: string, size: number, svg: string][] = [
  ['icon-192', 192, plain],
  ['icon-512', 512, plain],
  ['icon-maskable-192', 192, maskable],
  ['icon-maskable-512', 512, maskable],
  ['apple-touch-icon', 180, framed('0 0 32 32', TO_THE_EDGES)],
  // Android uses only its outline.
  ['badge', 96, framed('5 5 22 22', '')],
];

const browser = await chromium.launch({ executablePath: findChromium() });
const page = await browser.newPage();
for (const [name, size, svg] of ICONS) {
  await page.setViewportSize({ width: size, height: size });
  await page.setContent(`<style>body { margin: 0 } svg { display: block }</style>${svg}`);
  await page.screenshot({ path: join(PUBLIC, `${name}.png`), omitBackground: true });
}
await browser.close();
