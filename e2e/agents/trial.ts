// One real agent in a Drover of its own, with a project and the scripted model.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { type ChatHandle, chatHandle } from '../support/chat-handle';
import { Drover } from '../support/drover';
import { Script } from '../support/script';
import { install } from './install';
import { SUBJECTS } from './subjects';

export type Kind = 'chat' | 'terminal';
export type Trial = Awaited<ReturnType<typeof startTrial>>;

/** Resolves to false for what the agent does not do, or to its own word for the table. Rejects for a fault. */
export type Check = (trial: Trial) => Promise<false | string | void>;

export async function startTrial(agent: string, kind: Kind) {
  const subject = SUBJECTS[agent];
  const [set, , command] = subject.programs[kind] ?? [];
  const commands = set && (await install(set));
  const script = await new Script().start();
  const drover = new Drover({ env: subject.env(script.mock.url) });
  async function stop() {
    await drover.dispose();
    await script.mock.stop();
  }
  try {
    if (commands) symlinkSync(join(commands, command), join(drover.bin, command));
    const dir = drover.repository('shop', {
      'sign.txt': 'Closed\n',
      'price.txt': 'Cheap\n',
      ...(kind === 'terminal' && subject.terminalFiles),
    });
    const settings = new Map<string, string>();
    for (const [path, content] of Object.entries(subject.files(script.mock.url, dir))) {
      const text = typeof content === 'string' ? content : JSON.stringify(content);
      settings.set(drover.write(path, text), text);
    }
    await drover.serve();
    const project = await drover.api.call('projects.create', { path: dir });
    const start = (fields = {}) =>
      drover.session(undefined, { workspaceId: project.mainWorkspaceId, kind, agent, ...fields });
    const startChat = async (fields = {}) => chatHandle(drover, (await start(fields)).id);
    let shared: Promise<ChatHandle> | undefined;
    /** The one that most checks share, since an agent is slow to start. */
    const chat = () => (shared ??= startChat());
    return { agent, subject, script, drover, project, dir, settings, start, startChat, chat, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
