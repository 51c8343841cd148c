// The MCP servers of the kit.
import { Readable } from 'node:stream';
import { and, eq } from 'drizzle-orm';
import { kitItems, type KitRow } from '@/db/schema';
import type { KitProblem } from '@/lib/contracts/kit';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { userIdOf, refuseInSandbox } from '../../../platform/access';
import type { AreaHandlers } from '../../../platform/actions';
import { decodeText } from '../../../platform/files';
import type { Env } from '../../../platform/login-env';
import { isFolder } from '../../../platform/safe-paths';
import { readUpload } from '../../../platform/sources/source';
import { adopt } from '../adopt';
import { serverCandidate } from '../candidates';
import { pastedEntries, writeServers } from '../formats/mcp-json';
import type { Parts } from '../parts';
import { asProblem, warning } from '../problems';
import {
  findItem,
  findProject,
  identityOf,
  isItem,
  nameTaken,
  present,
  readItems,
  switchesFor,
  writeItem,
} from '../store';
import type { Finding } from './check';

const PASTED = 'The JSON';
const NO_SSE = warning(
  'pi cannot use a server over SSE.',
  'Most such servers also speak HTTP, often at /mcp.',
);

export function mcpServerHandlers(parts: Parts): AreaHandlers<'mcpServers'> {
  const { db, secrets, loginEnv, inTurn, stopping } = parts;
  let checksRunning = 0;

  function problemsOf(row: KitRow<'mcpServer'>, env: Env): KitProblem[] {
    const opened = secrets.open(row, env);
    if (opened instanceof DroverError) return [asProblem(opened)];
    return opened.server.transport === 'sse' ? [...row.problems, NO_SSE] : row.problems;
  }

  async function check(
    row: KitRow<'mcpServer'>,
    folder: string | undefined,
    timeoutSeconds: number,
    signal: AbortSignal,
  ): Promise<Finding> {
    // Afresh, since a check often follows an edit of the shell's profile.
    const env = await loginEnv.refresh();
    const opened = secrets.open(row, env);
    if (opened instanceof DroverError)
      return { outcome: 'misconfigured', message: opened.message, hint: opened.hint };
    const cwd = folder && (await isFolder(folder)) ? folder : (env.HOME ?? '/');
    const { checkServer } = await import('./check');
    return checkServer(opened, { env, cwd, timeoutSeconds, signal });
  }

  return {
    async 'mcpServers.list'({ projectId }, { actor }) {
      const [switches, env] = await Promise.all([switchesFor(db, actor, projectId), loginEnv.get()]);
      const items = (await readItems(db, userIdOf(actor), 'mcpServer')).map((row) => {
        const { address, secretNames, check } = row.details;
        return { ...present(row, switches), ...address, secretNames, check, problems: problemsOf(row, env) };
      });
      return { items, nextCursor: null };
    },

    async 'mcpServers.save'({ name, server, create }, context) {
      const key = { ownerId: userIdOf(context.actor), kind: 'mcpServer', name } as const;
      await inTurn(key.ownerId, () =>
        context.commit(async (tx, record) => {
          const old = (await readItems(tx, key.ownerId, key.kind)).find(
            (row) => identityOf(row) === identityOf(key),
          );
          if (old && (create || old.name !== name)) throw nameTaken(old);
          await writeItem(tx, {
            ...key,
            ...secrets.seal(key.ownerId, name, server, old),
            source: null,
            problems: [],
          });
          record({ data: { kind: key.kind, items: [name] } });
        }),
      );
      return { ok: true };
    },

    async 'mcpServers.check'({ name, projectId, timeoutSeconds }, { actor, signal }) {
      const row = await findItem(db, actor, 'mcpServer', name);
      const project = await findProject(db, actor, projectId);
      refuseInSandbox(actor, 'Checking an MCP server', 'Start a chat, which runs the server in its sandbox.');
      if (checksRunning >= LIMITS.mcpChecksAtOnce) {
        const message = `${LIMITS.mcpChecksAtOnce} servers are being checked already.`;
        throw new DroverError('limit_reached', message, 'Wait for one of them.');
      }
      checksRunning++;
      // `npx` and the like would run what an untrusted folder holds.
      const folder = project?.trusted && project.ownerId === actor.userId ? project.path : undefined;
      const { tools = row.details.tools, ...finding } = await check(
        row,
        folder,
        timeoutSeconds,
        AbortSignal.any([signal, stopping]),
      ).finally(() => checksRunning--);

      const result = { ...finding, checkedAt: new Date().toISOString() };
      // Each save encrypts afresh, so this finds no row if the server was changed meanwhile.
      await db
        .update(kitItems)
        .set({ details: { ...row.details, tools, check: result } })
        .where(and(isItem(row), eq(kitItems.content, row.content)));
      return result;
    },

    async 'mcpServers.paste'({ dryRun }, context) {
      const text = decodeText(await readUpload(context.body, LIMITS.mcpJsonBytes, PASTED), PASTED);
      const entries = Object.entries(pastedEntries(text, PASTED)).filter(([key]) => key !== '$schema');
      if (entries.length > LIMITS.kitItems)
        throw new DroverError(
          'too_large',
          `${PASTED} has more than ${LIMITS.kitItems} servers.`,
          'Paste fewer.',
        );
      const place = { from: PASTED, source: null };
      const found = await Promise.all(
        entries.map(([key, entry]) => serverCandidate(parts, key, () => entry, place)),
      );
      return adopt(parts, context, found, { dryRun, oursWin: true });
    },

    async 'mcpServers.export'({ name }, { actor }) {
      const rows = name
        ? [await findItem(db, actor, 'mcpServer', name)]
        : await readItems(db, userIdOf(actor), 'mcpServer');
      return { body: Readable.from([writeServers(rows)]), fileName: 'mcp.json' };
    },
  };
}
