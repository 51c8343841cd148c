// The compressed JavaScript that Chromium fetches for a page with an empty cache, prefetches and worker included.
import { chromium } from '@playwright/test';
import { asker } from '../../pages/asking';
import { signedInState } from '../../pages/fixtures';
import { branchOff } from '../../pages/review';
import { PHONE } from '../../pages/steps';
import { weigh } from '../../pages/weight';
import { findChromium } from '../../support/chromium';
import type { Figure } from '../figures';
import type { Stage } from '../stage';

const BUDGET_KB = 250;
const DESKTOP = { viewport: { width: 1440, height: 900 } };

export default async function pageWeight(stage: Stage): Promise<Figure[]> {
  const drover = await stage.drover();
  const browser = await chromium.launch({ executablePath: findChromium() });
  stage.defer(() => browser.close());
  const login = { baseURL: drover.url, storageState: await signedInState(drover) };
  const work = await branchOff(drover, { 'a.ts': 'one\n' });
  work.write({ 'a.ts': 'two\n' });
  const session = await drover.session(undefined, { ...asker('Go on?'), workspaceId: work.id });

  // The others show that each heavy part is noticed where it does load.
  const pages = [
    ['Home, desktop', DESKTOP, '/', 'text=Go on?', ''],
    ['Home, phone', PHONE, '/', 'text=Go on?', ''],
    ['a terminal, phone', PHONE, `/sessions/${session.id}`, '[data-link=live]', 'terminal'],
    ['a diff, phone', PHONE, work.address, '.diff-line', 'diff'],
    ['the editor, phone', PHONE, `/workspaces/${work.id}/files?path=a.ts`, '.cm-content', 'editor'],
  ] as const;

  const figures: Figure[] = [];
  for (const [name, device, address, loaded, part] of pages) {
    const page = await browser.newPage({ ...login, ...device });
    const { bytes, heavyParts } = await weigh(page, address, loaded);
    await page.close();
    if (part ? !heavyParts.includes(part) : heavyParts.length > 0)
      throw new Error(`${name} loaded these heavy parts: ${heavyParts.join(', ') || 'none'}.`);
    const ratio = part ? undefined : { value: bytes / 1000 / BUDGET_KB, of: `× ${BUDGET_KB} KB`, atMost: 1 };
    figures.push({ name: `JavaScript of ${name}`, unit: 'KB', values: { Drover: bytes / 1000 }, ratio });
  }
  return figures;
}
