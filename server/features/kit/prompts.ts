// Prompt templates that are written in the page.
import { LIMITS } from '@/lib/limits';
import { userIdOf } from '../../platform/access';
import type { AreaHandlers } from '../../platform/actions';
import { storable } from '../../platform/events';
import { promptProblems, summaryOf } from './formats/prompt';
import type { Parts } from './parts';
import { oneLine } from './problems';
import { findItem, nameTaken, present, readItems, switchesFor, writeItem } from './store';

export function promptHandlers({ db, inTurn }: Parts): AreaHandlers<'prompts'> {
  return {
    async 'prompts.list'({ projectId }, { actor }) {
      const switches = await switchesFor(db, actor, projectId);
      const items = (await readItems(db, userIdOf(actor), 'prompt')).map((row) => ({
        ...present(row, switches),
        ...row.details,
        description: row.description || summaryOf(row.content),
      }));
      return { items, nextCursor: null };
    },

    async 'prompts.get'({ name }, { actor }) {
      const { description, details, content } = await findItem(db, actor, 'prompt', name);
      return { ...details, description, text: content };
    },

    'prompts.save'({ name, create, ...given }, context) {
      const key = { ownerId: userIdOf(context.actor), kind: 'prompt', name } as const;
      const content = storable(given.text.replace(/\r\n?/g, '\n'));
      const description = oneLine(given.description, LIMITS.kitDescriptionChars);
      const details = { argumentHint: oneLine(given.argumentHint, LIMITS.kitDescriptionChars) };
      const problems = promptProblems(content, `/${name}`);
      return inTurn(key.ownerId, () =>
        context.commit(async (tx, record) => {
          if (create && (await readItems(tx, key.ownerId, 'prompt', name)).length > 0) throw nameTaken(key);
          await writeItem(tx, { ...key, description, content, details, problems, source: null });
          record({ data: { kind: key.kind, items: [name] } });
          return { name, problems };
        }),
      );
    },
  };
}
