// Nodes: what people see and set of the machines. platform/cluster keeps them in touch.
import { eq } from 'drizzle-orm';
import { nodes } from '@/db/schema';
import type { Node } from '@/lib/contracts/nodes';
import { DroverError } from '@/lib/errors';
import type { Platform } from '../../platform';
import type { AreaHandlers } from '../../platform/actions';
import { aboutNode, findNode, readNodes } from '../../platform/cluster';
import { isAdmin } from '../../platform/visibility';
import type { Tasks } from '../tasks';
import { presentNodes } from './present';
import { removeNode } from './removal';

export { passingOn } from './passing-on';

export function createNodes(
  platform: Platform,
  { tasks }: { tasks: Tasks },
): { handlers: AreaHandlers<'nodes'> } {
  const { db, cluster } = platform;
  const list = (detailed: boolean): Promise<Node[]> => presentNodes(platform, detailed);

  const handlers: AreaHandlers<'nodes'> = {
    'nodes.list': async ({ brief }, { actor }) => ({
      items: await list(isAdmin(actor) && !brief),
      nextCursor: null,
    }),

    async 'nodes.update'({ name, ...given }, context) {
      const node = findNode(await readNodes(db), name);
      if (Object.keys(given).length === 0)
        throw new DroverError(
          'invalid_input',
          'Nothing was given to change.',
          'Give labels, slots or draining.',
        );
      const values = { ...given, labels: given.labels && [...new Set(given.labels)].sort() };
      await context.commit(async (tx, record) => {
        await tx.update(nodes).set(values).where(eq(nodes.id, node.id));
        record(aboutNode(node, values));
      });
      await cluster.refresh();
      return findNode(await list(true), node.id);
    },

    async 'nodes.remove'({ name, force }, context) {
      await tasks.write((w) => removeNode(w, name, force), context);
      await cluster.refresh();
      return { ok: true };
    },
  };
  return { handlers };
}
