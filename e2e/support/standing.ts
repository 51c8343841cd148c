// A standing agent, as a test talks to it and looks into its folder.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chatHandle } from './chat-handle';
import type { Drover } from './drover';
import { toolCall } from './script';
import { until } from './until';

export const remembers = (fields: object) => toolCall('mcp__drover__remember', fields);

export async function standingHandle(drover: Drover, agent, api = drover.api) {
  const { call } = api;
  const { id } = agent;
  const { folder } = await call('standing.files', { id });
  const get = () => call('standing.get', { id });
  return {
    ...{ ...agent, folder, get },
    file: async (name: string) =>
      (await call('standing.files', { id })).files.find((file) => file.name === name)!,
    bytes: (name: string) => readFileSync(join(folder, name)),
    write: (name: string, content: string | Uint8Array) => writeFileSync(join(folder, name), content),
    remember: (note: string, more = {}) => call('standing.remember', { id, note, ...more }),
    log: async () => (await call('standing.history', { id })).items.map(({ subject }) => subject),
    pushed: () =>
      until('the push', () => get().then(({ remote }) => !remote!.pending && !remote!.problem && remote)),
    async talk(text: string, more = {}) {
      return chatHandle(drover, (await call('standing.talk', { id, text, ...more })).id);
    },
  };
}

export async function addStanding(drover: Drover, fields, api = drover.api) {
  return standingHandle(drover, await api.call('standing.create', fields), api);
}

export function bareRepository(drover: Drover, name: string) {
  drover.git(drover.home, 'init', '--bare', `${name}.git`);
  return join(drover.home, `${name}.git`);
}
