// One real agent in a Drover, with a project and the scripted model.
import { join } from 'node:path';
import { type ChatHandle, chatHandle } from '../support/chat-handle';
import { Drover } from '../support/drover';
import { Script } from '../support/script';
import { addAgent, type Kind } from './add-agent';
import { SUBJECTS } from './subjects';

const SHOP = 'shop';

export type Trial = Awaited<ReturnType<typeof startTrial>>;

/** Resolves to false for what the agent does not do, or to its own word for the table. Rejects for a fault. */
export type Check = (trial: Trial) => Promise<false | string | void>;

/** The project that the checks work in, for a Drover that runs and has the agent. */
export async function openShop(drover: Drover, script: Script, agent: string, kind: Kind) {
  const subject = SUBJECTS[agent];
  const project = await drover.project(SHOP, {
    'sign.txt': 'Closed\n',
    'price.txt': 'Cheap\n',
    ...(kind === 'terminal' && subject.terminalFiles),
  });
  const start = (fields = {}) =>
    drover.session(undefined, { workspaceId: project.mainWorkspaceId, kind, agent, ...fields });
  const startChat = async (fields = {}) => chatHandle(drover, (await start(fields)).id);
  let shared: Promise<ChatHandle> | undefined;
  /** The one that most checks share, since an agent is slow to start. */
  const chat = () => (shared ??= startChat());
  return { agent, subject, script, drover, dir: project.path, start, startChat, chat };
}

export async function startTrial(agent: string, kind: Kind) {
  const script = await new Script().start();
  const drover = new Drover();
  async function stop() {
    await drover.dispose();
    await script.mock.stop();
  }
  try {
    const settings = await addAgent(drover, script, { agent, kind, trusts: join(drover.home, SHOP) });
    await drover.serve();
    return { ...(await openShop(drover, script, agent, kind)), settings, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
