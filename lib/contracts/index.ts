// Every action of the product, by name.
import type { z } from 'zod';
import type { Route } from '../route';
import { adminActions } from './admin';
import { agentActions } from './agents';
import { auditActions } from './audit';
import { authActions } from './auth';
import { backupActions } from './backups';
import { channelActions } from './channels';
import { chatActions } from './chats';
import { checkpointActions } from './checkpoints';
import { deviceActions } from './devices';
import { drivingActions } from './driving';
import { eventActions } from './events';
import { extensionActions } from './extensions';
import { fileActions } from './files';
import { gitActions } from './git';
import { inboxActions } from './inbox';
import { keyActions } from './keys';
import { kitActions } from './kit';
import { nodeActions } from './nodes';
import { peopleActions } from './people';
import { planActions } from './plans';
import { podActions } from './pods';
import { portActions } from './ports';
import { projectActions } from './projects';
import { providerActions } from './providers';
import { queueActions } from './queue';
import { quotaActions } from './quotas';
import { reviewActions } from './review';
import { scheduleActions } from './schedules';
import { serviceActions } from './services';
import { sessionMessageActions } from './session-messages';
import { sessionActions } from './sessions';
import { shareActions } from './shares';
import { standingActions } from './standing';
import { storeActions } from './store';
import { systemActions } from './system';
import { taskActions } from './tasks';
import { usageActions } from './usage';
import { variableActions } from './variables';
import { webhookActions } from './webhooks';
import { workspaceActions } from './workspaces';

export const actions = {
  ...systemActions,
  ...adminActions,
  ...nodeActions,
  ...authActions,
  ...deviceActions,
  ...keyActions,
  ...quotaActions,
  ...auditActions,
  ...peopleActions,
  ...backupActions,
  ...projectActions,
  ...shareActions,
  ...workspaceActions,
  ...fileActions,
  ...reviewActions,
  ...checkpointActions,
  ...gitActions,
  ...agentActions,
  ...sessionActions,
  ...drivingActions,
  ...sessionMessageActions,
  ...storeActions,
  ...chatActions,
  ...taskActions,
  ...queueActions,
  ...planActions,
  ...scheduleActions,
  ...standingActions,
  ...providerActions,
  ...podActions,
  ...kitActions,
  ...usageActions,
  ...serviceActions,
  ...portActions,
  ...variableActions,
  ...inboxActions,
  ...channelActions,
  ...eventActions,
  ...extensionActions,
  ...webhookActions,
};

export type Actions = typeof actions;
export type ActionName = keyof Actions;
export const actionNames = Object.keys(actions) as ActionName[];

/** What a caller sends. */
export type InputOf<Name extends ActionName> = z.input<Actions[Name]['input']>;
/** What a handler gets: checked, with defaults filled in. */
export type ParsedInputOf<Name extends ActionName> = z.output<Actions[Name]['input']>;
export type OutputOf<Name extends ActionName> = Actions[Name]['output'] extends z.ZodType
  ? z.output<Actions[Name]['output']>
  : never;

export type RouteTable = Record<ActionName, Route>;

/** All that a client needs at run time, as plain data, so that no schema has to reach the browser. */
export function routeTable(): RouteTable {
  const entries = actionNames.map((name) => {
    const { method, path, upload } = actions[name];
    return [name, { method, path, upload }];
  });
  return Object.fromEntries(entries) as RouteTable;
}
