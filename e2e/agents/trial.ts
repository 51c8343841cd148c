// One real agent in a Drover of its own, with a project and the scripted model.
import { type ChatHandle, chatHandle } from '../support/chat-handle';
import { Drover } from '../support/drover';
import { Script } from '../support/script';
import { addAgent, type Kind } from './add-agent';
import { SUBJECTS } from './subjects';

export type Trial = Awaited<ReturnType<typeof startTrial>>;

/** Resolves to false for what the agent does not do, or to its own word for the table. Rejects for a fault. */
export type Check = (trial: Trial) => Promise<false | string | void>;

export async function startTrial(agent: string, kind: Kind) {
  const subject = SUBJECTS[agent];
  const script = await new Script().start();
  const drover = new Drover();
  async function stop() {
    await drover.dispose();
    await script.mock.stop();
  }
  try {
    const dir = drover.repository('shop', {
      'sign.txt': 'Closed\n',
      'price.txt': 'Cheap\n',
      ...(kind === 'terminal' && subject.terminalFiles),
    });
    const settings = await addAgent(drover, script, { agent, kind, trusts: dir });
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
