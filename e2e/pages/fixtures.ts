// What a browser test starts with: a real server, a signed-in page and, on request, a project.
import { randomUUID } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test as base, type BrowserContext, request } from '@playwright/test';
import { Drover, PASSWORD } from '../support/drover';
import { watchForFaults } from './faults';

export { expect } from '@playwright/test';

/** Signs in as the login page does, and gives the cookies. */
export async function signedInState(drover: Drover, username = 'admin', password = PASSWORD) {
  const client = await request.newContext({ baseURL: drover.url, extraHTTPHeaders: { origin: drover.url } });
  const { csrfToken } = await (await client.get('/api/auth/csrf')).json();
  const form = { csrfToken, username, password, json: 'true' };
  await client.post('/api/auth/callback/credentials', { form, failOnStatusCode: true });
  const state = await client.storageState();
  await client.dispose();
  return state;
}

export function declareAgents(drover: Drover, toml: string) {
  writeFileSync(join(drover.dataDir, 'agents.toml'), toml);
}

export async function withoutWebgl(context: BrowserContext) {
  await context.addInitScript(() => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, options) {
      return kind === 'webgl2' ? null : getContext.call(this, kind, options);
    };
  });
  return context;
}

const guarded = base.extend({
  /** Any test fails if one of its pages has a fault. */
  // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern to find dependencies
  faults: async ({}, use) => {
    const faults = [];
    await use(faults);
    base.expect(faults).toEqual([]);
  },
  context: ({ context, faults }, use) => use(watchForFaults(context, faults)),
  /** A page on another device. */
  newPage: async ({ browser, faults }, use) => {
    const contexts = [];
    await use(async (device) => {
      contexts.push(watchForFaults(await browser.newContext(device), faults));
      return contexts.at(-1).newPage();
    });
    for (const context of contexts) await context.close();
  },
});

/** For a test that kills its server or changes its password. Its page is not signed in. */
export const ownServerTest = guarded.extend({
  // eslint-disable-next-line no-empty-pattern -- as above
  startDrover: async ({}, use) => {
    let drover;
    await use(async (options) => (drover = await Drover.start(options)));
    await drover?.dispose();
  },
});

/** The tests of one worker share a server, and each leaves it with no projects. */
export const test = guarded.extend({
  shared: [
    // eslint-disable-next-line no-empty-pattern -- as above
    async ({}, use) => {
      const drover = await Drover.start();
      try {
        await use({ drover, login: await signedInState(drover) });
      } finally {
        await drover.dispose();
      }
    },
    { scope: 'worker' },
  ],
  drover: async ({ shared: { drover } }, use) => {
    await use(drover);
    const { items } = await drover.api.call('projects.list', {});
    for (const { id } of items) await drover.api.call('projects.remove', { id, killSessions: true });
    rmSync(join(drover.dataDir, 'agents.toml'), { force: true });
  },
  /** WebGL is drawn in software here, at the price of a whole test. Without it, xterm draws with the DOM. */
  webgl: [false, { option: true }],
  context: async ({ context, webgl }, use) => use(webgl ? context : await withoutWebgl(context)),
  baseURL: ({ drover }, use) => use(drover.url),
  storageState: ({ shared }, use) => use(shared.login),
  permissions: ['clipboard-read', 'clipboard-write'],

  project: async ({ drover }, use) => {
    const folder = join(randomUUID(), 'shop');
    const project = await drover.project(folder, { 'README.md': '# shop\n' });
    await use({ ...project, write: (name, content) => drover.write(join(folder, name), content) });
  },
  /** Starts a session in the project: a bash script, or whatever the fields say. */
  start: ({ drover, project }, use) =>
    use((what) => {
      const [script, fields] = typeof what === 'string' ? [what, {}] : [undefined, what];
      return drover.session(script, { workspaceId: project.mainWorkspaceId, ...fields });
    }),
});
