// Reading and changing a standing agent's files, and their history.
import { and, eq } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { sessions, type StandingRow, users } from '@/db/schema';
import type { OutputOf } from '@/lib/contracts';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { isLooser, strictest } from '@/lib/sandbox';
import { NOT_SHOWN } from '@/lib/standing';
import { type Actor, beyondSandbox } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import type { Repo } from '../../platform/repo/repo';
import { withLf } from '../files';
import { nameFrom } from '../sessions';
import { withNote } from './notes';
import type { Parts } from './parts';
import { about, findFinished, findReady } from './store';
import { textOfBytes, writeText } from './texts';

type Verb = 'files' | 'saveFile' | 'remember' | 'history' | 'change';

/** A commit from elsewhere can have any number. */
const SHOWN_FILES = 20;

async function textOfBlob(repo: Repo, blob: string): Promise<string | null> {
  if (/^0+$/.test(blob)) return null;
  const isSmall = Number(await repo.run(['cat-file', '-s', blob])) <= LIMITS.standingFileBytes;
  return (isSmall ? textOfBytes(await repo.bytes(['cat-file', '-p', blob])) : undefined) ?? NOT_SHOWN;
}

/** A merge is compared with what this machine had. */
async function changeOf(repo: Repo, commit: string): Promise<OutputOf<'standing.change'>> {
  const parent = (await repo.commitOf(`${commit}^`)) ?? (await repo.emptyTree());
  const fields = await repo.fields(['diff-tree', '-r', '-z', '--ignore-submodules', parent, commit]);
  const files = [];
  for (let at = 0; at + 1 < fields.length && files.length < SHOWN_FILES; at += 2) {
    const [, , before = '', after = ''] = fields[at]?.split(' ') ?? [];
    const [oldText, newText] = await Promise.all([textOfBlob(repo, before), textOfBlob(repo, after)]);
    files.push({ path: fields[at + 1] ?? '', oldText, newText });
  }
  return { files };
}

export function editingHandlers({ db, folders }: Parts): Handlers<`standing.${Verb}`> {
  /** What is written there steers all its sessions, so it takes its owner or the agent itself. */
  async function requireMayWrite(row: StandingRow, actor: Actor): Promise<void> {
    const owner = onlyRow(await db.select().from(users).where(eq(users.id, row.ownerId)));
    // Also for its own session: a schedule runs as the owner, whoever has written it.
    if (isLooser(strictest(row.sandbox, owner.sandbox), actor.sandbox)) throw beyondSandbox(row.name);
    const isItself = and(eq(sessions.id, actor.id ?? ''), eq(sessions.standingId, row.id));
    if (actor.kind === 'session' ? await db.$count(sessions, isItself) : actor.userId === row.ownerId) return;
    throw new DroverError(
      'forbidden',
      `Only ${row.name} and its owner can change its memory.`,
      'Tell it in a chat what to remember.',
    );
  }

  return {
    async 'standing.files'({ id }, { actor }) {
      await findFinished(db, actor, id);
      return folders.open(id, ({ dir, texts, problem }) =>
        Promise.resolve({ folder: dir, files: Object.values(texts), problem }),
      );
    },

    async 'standing.saveFile'({ id, name, text, version }, context) {
      const row = await findFinished(db, context.actor, id);
      await requireMayWrite(row, context.actor);
      return folders.open(id, async (folder) => {
        const old = folder.texts[name];
        if (old.decoded && old.text === withLf(text)) return (context.nothingChanged(), old);
        if (version !== undefined && version !== old.version)
          throw new DroverError(
            'conflict',
            `${name} has changed since you opened it.`,
            'Load it again and repeat your edit, or save without a version to replace it. The history keeps both.',
          );
        await writeText(folder.dir, old, text);
        await folder.commit(`Edit ${name}`, context.actor.name);
        await context.record(about(row, { file: name }));
        return folder.texts[name];
      });
    },

    async 'standing.remember'({ id, file, ...given }, context) {
      const { actor } = context;
      // A task that was under way when it was archived goes on.
      const row = await (actor.kind === 'session' ? findFinished : findReady)(db, actor, id);
      await requireMayWrite(row, actor);
      return folders.open(id, async (folder) => {
        const old = folder.texts[file];
        const text = old.editable ? withNote(file, old.text, given) : undefined;
        const answer = { file, charsLeft: Math.max(0, LIMITS.standingLoadedChars - (text?.length ?? 0)) };
        if (text === old.text) return (context.nothingChanged(), answer);
        await writeText(folder.dir, old, text ?? '');
        const words = nameFrom(given.note);
        const subject = words ? `Remember: ${words}` : `Forget: ${nameFrom(given.replaces ?? '')}`;
        await folder.commit(subject, actor.kind === 'session' ? row.name : actor.name);
        await context.record(about(row, { file }));
        return answer;
      });
    },

    async 'standing.history'({ id, limit, cursor }, { actor }) {
      await findFinished(db, actor, id);
      const skip = Math.min(Number(cursor ?? 0), 2 ** 30);
      const range = [`--skip=${skip}`, `--max-count=${limit + 1}`, '--date-order'];
      const lines = await folders.open(id, ({ repo }) =>
        repo.lines(['log', ...range, '--format=%H%x00%ct%x00%an%x00%s', 'HEAD', '--']),
      );
      const items = lines.slice(0, limit).map((line) => {
        const [commit = '', seconds, author = '', subject = ''] = line.split('\0');
        return { commit, author, subject, createdAt: new Date(Number(seconds) * 1000).toISOString() };
      });
      return { items, nextCursor: lines.length > limit ? String(skip + limit) : null };
    },

    async 'standing.change'({ id, commit: given }, { actor }) {
      const { name } = await findFinished(db, actor, id);
      return folders.open(id, async ({ repo }) => {
        const commit = await repo.commitOf(given);
        // What a refused remote has left in the repository is no part of it.
        if (commit && (await repo.contains('HEAD', commit))) return changeOf(repo, commit);
        throw new DroverError('not_found', `${name} has no commit ${given}.`, 'Its history lists them.');
      });
    },
  };
}
