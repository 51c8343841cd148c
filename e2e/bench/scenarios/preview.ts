// The preview proxy, beside the app's own port: requests for 100 KB, and Vite's hot reload.
import { Agent, get } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from '@playwright/test';
import { signedInState } from '../../pages/fixtures';
import { findChromium } from '../../support/chromium';
import { CHECKOUT } from '../../support/drover';
import { runService } from '../../support/services';
import { newProject } from '../../support/workspaces';
import { type Figure, interleave, median } from '../figures';
import type { Stage } from '../stage';

const BYTES = 100_000;
/** As many as a browser opens. */
const CONNECTIONS = 6;
const LOAD_MS = 1000;
const LOAD_ROUNDS = 9;
const RELOAD_ROUNDS = 60;
/** Vite's watcher drops a change that comes within 50 ms of the last. */
const BETWEEN_EDITS_MS = 120;

const LOST_MS = 5000;

const BARE = `const body = Buffer.alloc(${BYTES}, 'x');
require('node:http').createServer((_, response) => response.end(body)).listen(process.env.PORT, '127.0.0.1');`;
const module = (version: number): string => `window.shown(${version}); import.meta.hot.accept();`;

async function requestRate(url: string, cookie: string): Promise<number> {
  const agent = new Agent({ keepAlive: true });
  const fetchOnce = (): Promise<void> =>
    new Promise((resolve, reject) =>
      get(url, { agent, headers: { cookie } }, (answer) => {
        let bytes = 0;
        answer.on('data', ({ length }) => (bytes += length));
        answer.on('end', () =>
          bytes === BYTES ? resolve() : reject(new Error(`${url} gave ${bytes} bytes`)),
        );
      }).on('error', reject),
    );
  const fromMs = performance.now();
  let count = 0;
  await Promise.all(
    Array.from({ length: CONNECTIONS }, async () => {
      for (; performance.now() - fromMs < LOAD_MS; count++) await fetchOnce();
    }),
  );
  agent.destroy();
  return (1000 * count) / (performance.now() - fromMs);
}

export default async function preview(stage: Stage): Promise<Figure[]> {
  const drover = await stage.drover();
  const shop = await newProject(drover, {
    'drover.toml': `[services.bare]\ncommand = "node bare.cjs"
      [services.vite]\ncommand = 'node "${join(CHECKOUT, 'node_modules/vite/bin/vite.js')}" --host 127.0.0.1 --port $PORT'`,
    'bare.cjs': BARE,
    'public/file.txt': 'x'.repeat(BYTES),
    ...Object.fromEntries(
      ['Direct', 'Drover'].flatMap((name) => [
        [`${name}.html`, `<script type="module" src="/${name}.js"></script>`],
        [`${name}.js`, module(0)],
      ]),
    ),
  });
  const waysTo = async (service: string): Promise<{ name: string; url: string }[]> => {
    const { port, previewUrl } = await runService(shop, service);
    return [
      { name: 'Drover', url: previewUrl },
      { name: 'Direct', url: `http://127.0.0.1:${port}` },
    ];
  };
  const [bare, vite] = [await waysTo('bare'), await waysTo('vite')];

  function figure(name: string, unit: string, samples: Record<string, number[]>, target: object): Figure {
    const values = { Drover: median(samples.Drover), Direct: median(samples.Direct) };
    return { name, unit, values, ratio: { value: values.Drover / values.Direct, of: '× direct', ...target } };
  }
  const rates = (ways: typeof bare): Promise<Record<string, number[]>> =>
    interleave(ways, LOAD_ROUNDS, ({ url }) =>
      requestRate(`${url}/file.txt`, `drover.login=${drover.token}`),
    );
  const figures = [
    figure('Requests for 100 KB, from a bare Node server', '/s', await rates(bare), { atLeast: 0.5 }),
    figure('Requests for 100 KB, from Vite', '/s', await rates(vite), { atLeast: 0.5 }),
  ];

  const browser = await chromium.launch({ executablePath: findChromium() });
  stage.defer(() => browser.close());
  const context = await browser.newContext({ storageState: await signedInState(drover) });
  let shown: (version: number) => void = () => undefined;
  await context.exposeFunction('shown', (version: number) => shown(version));
  for (const { name, url } of vite) {
    const page = await context.newPage();
    const connected = page.waitForEvent('console', (message) => message.text().includes('[vite] connected'));
    await page.goto(`${url}/${name}.html`);
    await connected;
  }
  let version = 0;
  const reloads = await interleave(vite, RELOAD_ROUNDS, async ({ name }) => {
    await sleep(BETWEEN_EDITS_MS);
    const updated = new Promise((resolve) => (shown = (now) => now === version && resolve(now)));
    const fromMs = performance.now();
    shop.write({ [`${name}.js`]: module(++version) });
    if (await Promise.race([updated, sleep(LOST_MS, false, { ref: false })]))
      return performance.now() - fromMs;
    console.error(`An edit did not reach the page: ${name}`);
    return LOST_MS;
  });
  return [...figures, figure('Hot reload in Vite', 'ms', reloads, { atMost: 1.2 })];
}
