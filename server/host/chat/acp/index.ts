// Drives any agent that speaks the Agent Client Protocol. docs/agent-support.md says what each can do.
import type {
  CreateElicitationRequest,
  RequestPermissionRequest,
  SessionNotification,
} from '@agentclientprotocol/sdk/unstable';
import type { OpenDriver } from '../driver';
import { greet } from './agent';
import { openConversation } from './conversation';
import { AcpDriver } from './driver';
import { explain } from './failures';
import { Repeats, wordsIn } from './repeats';
import { connect, METHOD_NOT_FOUND, RpcError } from './rpc';
import { requireTrust } from './trust';

export const openAcp: OpenDriver = async (opening) => {
  requireTrust(opening.launch);
  let driver: AcpDriver | undefined;
  // What comes before the conversation is open is history, which Drover has. Only these two are of use.
  let commands: SessionNotification | undefined;
  let lastWords = '';

  function beforeOpen(notification: SessionNotification): void {
    const { sessionId, update } = notification;
    if (update.sessionUpdate === 'available_commands_update') commands = notification;
    if (update.sessionUpdate === 'user_message_chunk' && sessionId === opening.from?.conversationId)
      lastWords = wordsIn(update.content) || lastWords;
  }

  const rpc = connect(opening.spawn(), {
    notified(method, params) {
      if (method !== 'session/update') return;
      const notification = params as SessionNotification;
      if (driver) driver.update(notification);
      else beforeOpen(notification);
    },
    async requested(method, params, withdrawn) {
      if (driver && method === 'session/request_permission')
        return driver.permit(params as RequestPermissionRequest, withdrawn);
      if (driver && method === 'elicitation/create')
        return driver.elicit(params as CreateElicitationRequest, withdrawn);
      throw new RpcError(METHOD_NOT_FOUND, `Drover does not offer ${method}.`);
    },
  });

  let name = 'The agent';
  try {
    const agent = await greet(rpc);
    name = agent.name;
    const conversation = await openConversation(rpc, agent, opening);
    driver = new AcpDriver(rpc, agent, conversation, opening, new Repeats(conversation.mark, lastWords));
    if (commands) driver.update(commands);
    await driver.prepare();
    return driver;
  } catch (error) {
    throw error instanceof RpcError ? new Error(explain(name, error)) : error;
  }
};
