// A standing agent's git folder. It lies outside every workspace, so the agent changes it only through `remember`.
import { join } from 'node:path';
import { eq } from 'drizzle-orm';
import { onlyRow } from '@/db/connection';
import { standingAgents, standingCopies, type StandingRow, users } from '@/db/schema';
import { LIMITS } from '@/lib/limits';
import type { Sandbox } from '@/lib/sandbox';
import { STANDING_FILES } from '@/lib/standing';
import type { Platform } from '../../platform';
import { notFound, SYSTEM } from '../../platform/access';
import { Emitter } from '../../platform/emitter';
import { explain } from '../../platform/errors';
import { lstat, mkdir, readdir, replaceFile } from '../../platform/isolation/disk';
import { apart, ownPaths } from '../../platform/isolation/scope';
import { OWN_IDENTITY, Repo } from '../../platform/repo/repo';
import { isCheckout } from '../../platform/safe-paths';
import { createTurns } from '../../platform/turns';
import { SETTINGS_FILE, settingsText } from './settings-file';
import { about, standingById } from './store';
import { readTexts, type Texts } from './texts';

export const BRANCH = 'main';

/** Whatever the user's own git settings say: nothing asks, runs or rewrites a file, and a remote brings no links. */
const GIT_SETTINGS = {
  config: {
    ...{ 'core.hooksPath': '/dev/null', 'core.fsmonitor': 'false', 'core.symlinks': 'false' },
    ...{ 'core.autocrlf': 'false', 'core.safecrlf': 'false', 'commit.gpgSign': 'false' },
    ...{ 'log.showSignature': 'false', 'merge.verifySignatures': 'false' },
  },
  env: OWN_IDENTITY,
};

export interface Site {
  dir: string;
  repo: Repo;
  /** For work that reaches beyond the folder, which must stay within its owner's sandbox. */
  confined<Result>(task: () => Promise<Result>): Promise<Result>;
}

interface Folder extends Site {
  row: StandingRow;
  texts: Texts;
  /** Why the last commit failed. The files keep the change, and the next use tries again. */
  problem: string | null;
  /** Commits the files as they are now, and reads `texts` again. */
  commit(subject: string, author?: string): Promise<void>;
}

export interface Folders {
  /** Runs `task` in the folder's turn, once what has changed since the last use is committed. */
  open<Result>(id: string, task: (folder: Folder) => Promise<Result>): Promise<Result>;
  /** In its turn too, but leaves the folder as it is, or missing. */
  hold<Result>(row: StandingRow, task: (site: Site) => Promise<Result>): Promise<Result>;
  /** As its owner, with no turn. */
  visit<Result>(row: StandingRow, task: (site: Site) => Promise<Result>): Promise<Result>;
  /** With the agent's id, after each commit. */
  committed: Emitter<string>;
}

export async function initRepository({ dir, repo }: Site): Promise<void> {
  await mkdir(dir, { recursive: true, mode: 0o700 });
  await repo.run(['init', '--quiet', '--template=', `--initial-branch=${BRANCH}`]);
}

/** A file that is too large or not text keeps its last copy. */
export function copyOf(texts: Texts, old: Record<string, string>): Record<string, string> {
  const copy = { ...old };
  for (const { name, onDisk, decoded, text } of Object.values(texts))
    if (decoded) copy[name] = text;
    else if (!onDisk) delete copy[name];
  return copy;
}

/** Markdown at the top, and the settings: no editor's swap file, and nothing too large to push. */
async function stage({ dir, repo }: Site): Promise<void> {
  const tooLarge: string[] = [];
  for (const name of (await readdir(dir)).filter((entry) => /\.md$/i.test(entry)))
    if ((await lstat(join(dir, name))).size > LIMITS.standingFileBytes)
      tooLarge.push(`:(exclude,literal)${name}`);
  const known = await repo.fields([
    ...['ls-files', '-z', '--cached', '--others', '--'],
    ...[':(glob,icase)*.md', SETTINGS_FILE, ...tooLarge],
  ]);
  await repo.run(['update-index', '--add', '--remove', '-z', '--stdin'], {
    input: known.map((name) => `${name}\0`).join(''),
  });
}

export function createFolders({ db, git, config, events }: Platform): Folders {
  const inTurn = createTurns();
  const committed = new Emitter<string>();

  const visit: Folders['visit'] = async (row, task) => {
    const owner = onlyRow(await db.select().from(users).where(eq(users.id, row.ownerId)));
    const as = (sandbox: Sandbox): Parameters<typeof apart>[1] => ({ account: owner.osAccount, sandbox });
    return apart(() => {
      const dir = join(ownPaths(config.paths).standing, row.folder);
      const repo = new Repo(git, dir, GIT_SETTINGS);
      return task({ dir, repo, confined: (work) => apart(work, as(owner.sandbox)) });
    }, as('off'));
  };

  async function load(row: StandingRow, site: Site): Promise<Folder> {
    const { dir, repo } = site;
    const itsCopy = eq(standingCopies.standingId, row.id);
    let copy = (await db.select().from(standingCopies).where(itsCopy))[0]?.texts ?? {};
    const settings = await settingsText(db, row);
    const isNew = !(await isCheckout(dir));
    if (isNew) {
      await mkdir(dir, { recursive: true, mode: 0o700 });
      for (const { name, onDisk } of Object.values(await readTexts(dir)))
        if (!onDisk && copy[name] !== undefined) await replaceFile(join(dir, name), copy[name]);
      await initRepository(site);
    }
    // Only a change made here is written, or two machines would overwrite each other's for ever.
    const writesSettings = isNew || settings !== copy[SETTINGS_FILE];
    if (writesSettings) await replaceFile(join(dir, SETTINGS_FILE), settings);

    async function commit(subject: string, author: string): Promise<void> {
      // An edit of it by other means would reach the remote, where a mistake stops every restore.
      if (!writesSettings)
        await repo.run(['checkout', '--quiet', 'HEAD', '--', SETTINGS_FILE], { alsoFine: [1] });
      await stage(site);
      const isChanged = (await repo.run(['diff', '--cached', '--name-only'])) !== '';
      // git refuses a name that is only punctuation.
      const env = { GIT_AUTHOR_NAME: /[\p{L}\p{N}]/u.test(author) ? author : SYSTEM.name };
      if (isChanged)
        await repo.run(['commit', '--quiet', '--cleanup=verbatim', '-F-'], { input: subject, env });
      const texts: typeof copy = { ...copyOf(folder.texts, copy), [SETTINGS_FILE]: settings };
      // The user may have made the commit, or a server that was killed before it got here.
      const isAhead = isChanged || STANDING_FILES.some((name) => texts[name] !== copy[name]);
      if (isAhead)
        await db.update(standingAgents).set({ unpushed: true }).where(eq(standingAgents.id, row.id));
      await db.update(standingCopies).set({ texts }).where(itsCopy);
      copy = texts;
      if (isAhead) committed.emit(row.id);
    }

    const folder: Folder = {
      ...{ ...site, row, problem: null, texts: await readTexts(dir) },
      async commit(subject, author = SYSTEM.name) {
        folder.texts = await readTexts(dir);
        folder.problem = await commit(subject, author).then(
          () => null,
          (error: unknown) => explain(error).message,
        );
      },
    };

    const now = copyOf(folder.texts, copy);
    const edited = STANDING_FILES.filter((name) => now[name] !== copy[name]);
    if (isNew)
      await folder.commit(
        copy[SETTINGS_FILE] ? "Make the folder again from Drover's copy" : `Set up ${row.name}`,
      );
    else if (edited.length > 0) await folder.commit(`Keep outside edits of ${edited.join(', ')}`);
    else if (writesSettings) await folder.commit('Change the settings');
    if (edited.length > 0 && !folder.problem)
      await events.commit((_, record) =>
        record({ type: 'standing.edited', actor: SYSTEM, ...about(row, { files: edited }) }),
      );
    return folder;
  }

  return {
    ...{ committed, visit },
    hold: (row, task) => inTurn(row.id, () => visit(row, task)),
    open: (id, task) =>
      inTurn(id, async () => {
        const row = await standingById(db, id);
        if (!row) throw notFound('standing agent', id);
        return visit(row, async (site) => task(await load(row, site)));
      }),
  };
}
