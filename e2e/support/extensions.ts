// Small extensions for tests, written to the home folder and installed from there.
import { dirname, join } from 'node:path';
import { CHECKOUT, type Drover } from './drover';
import { until } from './until';

export const EXAMPLE = join(CHECKOUT, 'examples/extensions/freeze');

/** `body` is that of the default export. In it, `act` adds an action that anyone may run. */
export function packageOf(name: string, body: string, manifest = {}) {
  return {
    'package.json': JSON.stringify({ name, version: '1.0.0', ...manifest }),
    'index.ts': `import { z } from 'zod';
      export default async (drover) => {
        const act = (name: string, run, more = {}) =>
          drover.addAction(name, { summary: name, permission: 'projects:read', input: z.looseObject({}), run, ...more });
        ${body}
      };`,
  };
}

export function extensionsOf(drover: Drover) {
  const get = async (name: string) =>
    (await drover.api.call('extensions.list', {})).items.find((one) => one.name === name);
  function write(name: string, body: string, manifest = {}) {
    const files = Object.entries(packageOf(name, body, manifest));
    return dirname(files.map(([file, text]) => drover.write(join('packages', name, file), text))[0]);
  }
  return {
    get,
    write,
    install: (name: string, body: string, manifest = {}) =>
      drover.api.call('extensions.install', { path: write(name, body, manifest) }),
    run: async (name: string, action: string, input = {}, api = drover.api) =>
      (await api.call('extensions.run', { name, action, input })).result,
    reports: (name: string, words: string) =>
      until(`${name} to report ${words}`, async () => (await get(name))?.problem?.message.includes(words)),
    /** Oldest first. */
    events: async (include: string) =>
      (await drover.api.call('events.list', { include, limit: 500 })).items.reverse(),
  };
}
