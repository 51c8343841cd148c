// Submodules: bringing them into a workspace, and making those with unsaved work able to leave it whole.
import { join } from 'node:path';
import { rm } from '../../platform/isolation/disk';
import type { Repo } from '../../platform/repo/repo';
import { readStatus } from '../../platform/repo/status';
import { exists, isCheckout } from '../../platform/safe-paths';
import { move } from './kept-files';

const linksIn = (index: string[]): string[] =>
  index.flatMap((line) => /^(?:. )?160000 .*?\t(.*)/s.exec(line)?.[1] ?? []);

async function submodulesOf(repo: Repo): Promise<{ name: string; path: string }[]> {
  if (!(await exists(join(repo.dir, '.gitmodules')))) return [];
  const settings = await repo.fields(
    ['config', '-z', '--file=.gitmodules', '--get-regexp', '^submodule\\..*\\.path$'],
    { alsoFine: [1] },
  );
  const links = new Set(linksIn(await repo.fields(['ls-files', '-z', '--stage'])));
  return settings.flatMap((setting) => {
    const [, name, path] = /^submodule\.(.*)\.path\n(.*)$/s.exec(setting) ?? [];
    // Only what the index vouches for, since anyone can write anything into .gitmodules.
    return name && path && links.has(path) ? { name, path } : [];
  });
}

/** Also a repository that was committed without being made a submodule. */
async function populated(repo: Repo, index?: string[]): Promise<string[]> {
  const paths: string[] = [];
  for (const path of linksIn(index ?? (await repo.fields(['ls-files', '-z', '--stage']))))
    if (await isCheckout(join(repo.dir, path))) paths.push(path);
  return paths;
}

/** From the main checkout where it has them: that needs no network, and has commits that were never pushed. */
export async function bringSubmodules(
  repo: Repo,
  mainDir: string,
  signal: AbortSignal,
  say: (line: string) => void,
): Promise<void> {
  for (const { name, path } of await submodulesOf(repo)) {
    const [own, source] = [repo.at(join(repo.dir, path)), repo.at(join(mainDir, path))];
    if (!(await isCheckout(own.dir))) {
      const update = ['--literal-pathspecs', 'submodule', 'update', '--init', '--checkout', '--', path];
      const origin = (await isCheckout(source.dir))
        ? await source.ask(['config', 'remote.origin.url'])
        : undefined;
      if (origin) {
        // The commit may be missing there, which the real origin then makes good.
        const local = {
          GIT_CONFIG_COUNT: '1',
          GIT_CONFIG_KEY_0: `submodule.${name}.url`,
          GIT_CONFIG_VALUE_0: source.dir,
        };
        await repo
          .with({ config: { 'protocol.file.allow': 'always' }, env: local })
          .run(update, { signal, alsoFine: [1, 128] });
        if (await isCheckout(own.dir)) await own.run(['remote', 'set-url', 'origin', '--', origin]);
      }
      await repo.run(update, { signal });
      say(`Checked out the submodule ${path}.`);
    }
    if (await isCheckout(own.dir)) await bringSubmodules(own, source.dir, signal, say);
  }
}

async function hasUnsavedWork(repo: Repo): Promise<boolean> {
  const [{ entries, ignored }, commits] = await Promise.all([
    readStatus(repo, { ignored: true }),
    repo.countCommits(['HEAD', '--all', '--not', '--remotes']),
  ]);
  if (entries.length + ignored.length + commits > 0) return true;
  for (const path of await populated(repo))
    if (await hasUnsavedWork(repo.at(join(repo.dir, path)))) return true;
  return false;
}

/** `index` is from `git ls-files --stage`. */
export async function submodulesWithWork(repo: Repo, index: string[]): Promise<string[]> {
  const paths: string[] = [];
  for (const path of await populated(repo, index))
    if (await hasUnsavedWork(repo.at(join(repo.dir, path)))) paths.push(path);
  return paths;
}

/** Git keeps a submodule's history with the worktree's own records, and deletes it with them. This moves it inside. */
export async function makeSelfContained(repo: Repo): Promise<void> {
  for (const path of await populated(repo)) await makeSelfContained(repo.at(join(repo.dir, path)));
  const [gitDir, inside] = [await repo.run(['rev-parse', '--absolute-git-dir']), join(repo.dir, '.git')];
  // A worktree of some other repository has no history of its own to move.
  if (gitDir === inside || (await exists(join(gitDir, 'commondir')))) return;
  await repo.run(['config', '--local', '--unset', 'core.worktree'], { alsoFine: [5] });
  await rm(inside);
  await move(gitDir, inside);
}
