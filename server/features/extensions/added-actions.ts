// Lists and runs the actions that extensions add.
import type { AddedAction, Declarations } from '@/lib/contracts/extensions';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { publicActor, requirePermission } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import type { Installed } from './installed';
import type { Registry } from './registry';

export function addedActions(registry: Registry): AddedAction[] {
  return registry
    .enabled()
    .flatMap(({ name, row }) => row.declarations.actions.map((added) => ({ name, ...added })));
}

function findAction(
  { name }: Installed,
  { actions }: Declarations,
  action: string,
): Declarations['actions'][number] & { index: number } {
  const index = actions.findIndex((added) => added.action === action);
  if (actions[index]) return { ...actions[index], index };
  const hint = `It has ${someOf(actions.map((added) => added.action)) || 'none'}.`;
  throw new DroverError('not_found', `The extension ${name} has no action ${action}.`, hint);
}

export function addedActionHandlers(registry: Registry): Handlers<'extensions.actions' | 'extensions.run'> {
  return {
    'extensions.actions': (_, { actor }) => ({
      items: addedActions(registry).filter(({ permission }) => actor.permissions.includes(permission)),
      nextCursor: null,
    }),

    async 'extensions.run'({ name, action, input }, context) {
      const { actor, chain } = context;
      const extension = registry.find(name);
      if (!extension.row.enabled) {
        const hint = `An admin can switch it on with \`drover extensions enable ${name}\`.`;
        throw new DroverError('conflict', `The extension ${name} is switched off.`, hint);
      }
      // Also first, so that a stranger to it neither waits nor learns why it is down.
      requirePermission(actor, findAction(extension, extension.row.declarations, action).permission);
      const { child, declarations } = await extension.ready('');
      const { index, permission, timeoutSeconds } = findAction(extension, declarations, action);
      requirePermission(actor, permission);

      const job = { kind: 'action', index, input, actor: publicActor(actor) } as const;
      const seconds = timeoutSeconds ?? LIMITS.extensionHandlerSeconds;
      const outcome = await child.run(job, seconds, chain?.depth ?? 0, context);
      // Also one that has failed, since it may have done part of its work.
      const data = { extension: name, action, ok: !('error' in outcome || 'failure' in outcome) };
      await context.record({ projectId: actor.projectId ?? undefined, data });
      return { result: extension.valueOf(outcome, `action ${action}`) ?? null };
    },
  };
}
