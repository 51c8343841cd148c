// Gives a test's Drover a real agent that talks to the scripted model. It needs no test runner.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Drover } from '../support/drover';
import type { Script } from '../support/script';
import { install } from './install';
import { SUBJECTS } from './subjects';

export type Kind = 'chat' | 'terminal';

/**
 * Call it once the script has started, and before the server does. `trusts` is the folder in which a terminal
 * shows no trust dialog. Gives the agent's settings files, by their path.
 */
export async function addAgent(
  drover: Drover,
  { mock }: Script,
  { agent = 'claude', kind = 'chat' as Kind, trusts = drover.home } = {},
): Promise<Map<string, string>> {
  const { programs, env, files, sideRequest } = SUBJECTS[agent];
  const [set, , command] = programs[kind] ?? [];
  if (set) symlinkSync(join(await install(set), command), join(drover.bin, command));
  if (sideRequest) {
    const [predicate, content] = sideRequest;
    mock.prependFixture({
      match: { predicate },
      response: { content, usage: { input_tokens: 0, output_tokens: 0 } },
    });
  }
  Object.assign(drover.env, env(mock.url));
  return new Map(
    Object.entries(files(mock.url, trusts)).map(([path, content]) => {
      const text = typeof content === 'string' ? content : JSON.stringify(content);
      return [drover.write(path, text), text];
    }),
  );
}
