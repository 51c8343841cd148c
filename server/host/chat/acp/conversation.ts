// Starts, resumes or forks the agent's own record of a conversation.
import type { NewSessionResponse } from '@agentclientprotocol/sdk/unstable';
import type { Opening } from '../driver';
import type { Agent } from './agent';
import { detailOf, needsLogin } from './failures';
import { canReach, toAcpServer } from './kit';
import { type Mark, readMark } from './mark';
import { type Rpc, RpcError } from './rpc';

export interface Conversation {
  id: string;
  mark: Mark;
  /** The answer with which the agent opened it. */
  opened: Partial<NewSessionResponse>;
}

/** `session/load` replays the whole history, so it is the last choice unless that is needed. */
function methodFor({ can }: Agent, fork: boolean, needsReplay: boolean): string | undefined {
  if (fork) return can.sessionCapabilities?.fork ? 'session/fork' : undefined;
  if (needsReplay && can.loadSession) return 'session/load';
  if (can.sessionCapabilities?.resume) return 'session/resume';
  return can.loadSession ? 'session/load' : undefined;
}

export async function openConversation(rpc: Rpc, agent: Agent, opening: Opening): Promise<Conversation> {
  const { launch, from, fork, report } = opening;
  for (const { name, transport } of launch.mcpServers.filter((server) => !canReach(agent, server))) {
    report.notice(
      'warning',
      `${agent.name} cannot use MCP servers over ${transport.toUpperCase()}, so it runs without ${name}. ` +
        'Give that server another transport, or switch it off for this project.',
    );
  }
  const mcpServers = launch.mcpServers.filter((server) => canReach(agent, server)).map(toAcpServer);
  const place = { cwd: launch.cwd, mcpServers };
  const mark = readMark(from?.mark);
  const method = methodFor(agent, fork, mark.unanswered !== undefined);
  let obstacle = 'it has no way to';

  if (from && method) {
    try {
      const sessionId = from.conversationId;
      const opened = await rpc.call<Conversation['opened']>(method, { ...place, sessionId });
      if (fork && agent.forkCostsAfresh) mark.cost = mark.costAtStart = 0;
      return { id: fork ? idOf(opened, agent) : sessionId, mark, opened };
    } catch (error) {
      // After a login the conversation will still be there.
      if (!(error instanceof RpcError) || needsLogin(error)) throw error;
      obstacle = detailOf(error);
    }
  }

  const opened = await rpc.call<Conversation['opened']>('session/new', place);
  if (mark.prompted) {
    report.notice(
      'warning',
      `${agent.name} could not ${fork ? 'fork' : 'resume'} its conversation (${obstacle}). ` +
        'It goes on without the messages above, so repeat what it needs to know.',
    );
  }
  return { id: idOf(opened, agent), mark: {}, opened };
}

function idOf({ sessionId }: Conversation['opened'], { name }: Agent): string {
  if (typeof sessionId === 'string') return sessionId;
  throw new Error(`${name} gave its conversation no id. Update it, or use a terminal session.`);
}
