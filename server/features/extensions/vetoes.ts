// Asks the extensions that guard an action whether it may run. One that cannot say is taken to say no.
import type { ActionName } from '@/lib/contracts';
import { codeOf, DroverError, messageOf } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { publicActor } from '../../platform/access';
import type { Caller, Veto } from '../../platform/actions';
import type { Installed } from './installed';
import type { Parts } from './parts';
import { guards } from './reach';
import { withoutSecrets } from './secrets';

interface Question extends Pick<Caller, 'actor' | 'chain'> {
  action: ActionName;
  input: unknown;
}

async function reasonOf(
  extension: Installed,
  { action, input, actor, chain }: Question,
): Promise<string | undefined> {
  const consequence = `, so ${action} is refused`;
  const { child, declarations } = await extension.ready(consequence);
  for (const [index, { actions, timeoutSeconds }] of declarations.vetoes.entries()) {
    if (!guards(actions, action)) continue;
    const job = { kind: 'veto', index, action, input, actor: publicActor(actor) } as const;
    const outcome = await child.run(job, timeoutSeconds ?? LIMITS.extensionVetoSeconds, chain?.depth ?? 0);
    const reason = extension.valueOf(outcome, `veto of ${action}`, consequence);
    if (typeof reason === 'string') return reason.slice(0, LIMITS.extensionTextChars) || 'It gave no reason.';
  }
  return undefined;
}

export function createVeto({ events, cluster }: Parts, enabled: () => Installed[]): Veto {
  const guarding = (action: ActionName): Installed[] =>
    enabled().filter(({ row }) => row.declarations.vetoes.some(({ actions }) => guards(actions, action)));

  const askOn = cluster.share('vetoes', async (question: Question) => {
    const { action, actor } = question;
    for (const extension of guarding(action)) {
      const reason = await reasonOf(extension, question).catch((error: unknown) => {
        // It may have been switched off meanwhile, for this very reason.
        if (extension.row.enabled) throw error;
      });
      if (!reason) continue;
      const data = { extension: extension.name, action, reason };
      const seenBy = { ownerId: actor.userId, projectId: actor.projectId ?? undefined };
      await events.commit((_, record) => record({ type: 'extension.vetoed', actor, ...seenBy, data }));
      const hint = `If that is wrong, an admin can switch it off with \`drover extensions disable ${extension.name}\`.`;
      throw new DroverError('vetoed', `The extension ${extension.name} refuses this: ${reason}`, hint);
    }
  });

  return (action, input, { actor, chain }) => {
    const [guard] = guarding(action);
    if (!guard || chain?.skipsVetoes) return undefined;
    const question = { action, input: withoutSecrets(action, input), actor, chain };
    return askOn(cluster.firstId, question).catch((error: unknown) => {
      if (codeOf(error) !== 'node_offline') throw error;
      throw guard.failure(`is not running, so ${action} is refused`, messageOf(error));
    });
  };
}
