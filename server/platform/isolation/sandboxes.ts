// Works out the sandbox for a program in a workspace, and for Drover's own git there.
import { delimiter, dirname, isAbsolute, join } from 'node:path';
import { ne } from 'drizzle-orm';
import type { Database } from '@/db/connection';
import { projects } from '@/db/schema';
import type { AgentDefinition } from '@/lib/contracts/agent-definition';
import { DroverError } from '@/lib/errors';
import { type Sandbox, strictest } from '@/lib/sandbox';
import type { Config } from '../config';
import type { LoginEnv } from '../login-env';
import { isFolder, isWithin } from '../safe-paths';
import { boxCommand, findBubblewrap, type Mount } from './bubblewrap';
import { lstat, mkdir, realpath } from './disk';
import { gitMounts } from './git-mounts';
import { agentMounts, COPIES, lastingEtc, machineMounts, programMounts } from './machine-mounts';
import type { Program } from './programs';
import { currentAccount, leastSandbox, ownPaths, perAccount, sandboxedSiteOf, type Site } from './scope';

/** These need the user's credentials or change the repository's config, and never look into a working tree. */
const ADMINISTERS = ['config', 'remote', 'branch', 'push', 'fetch', 'ls-remote', 'clone', 'init'];
const WARY = [
  'core.fsmonitor=false',
  'core.hooksPath=/dev/null',
  'fetch.recurseSubmodules=false',
  'push.recurseSubmodules=no',
];

async function existing(paths: string[] = []): Promise<string[]> {
  const found = await Promise.all(paths.map(isFolder));
  return paths.filter((_, index) => found[index]);
}

interface Extras {
  agent?: AgentDefinition;
  /** Folders. One to write in is made, and one to read is left out if it is not there. */
  reads?: string[];
  writes?: string[];
}

export interface Sandboxes {
  /** Rejects, with the way out, if this level cannot be had. */
  require(level: Sandbox): Promise<void>;
  /** The start of a command that runs the rest in the site's sandbox. Empty for `off`. */
  box(site: Site, extras?: Extras): Promise<string[]>;
  /** git runs what a repository's files tell it to, so where a sandbox has written, it runs in one. */
  forGit(git: Program): Promise<{ program: Program; box?: string[] }>;
}

export function createSandboxes(config: Config, db: Database, loginEnv: LoginEnv): Sandboxes {
  const { paths, roots, inheritedEnv } = config;
  const shown = (inheritedEnv.DROVER_SANDBOX_SHOW ?? '').split(delimiter).filter(isAbsolute);
  const found = perAccount((): { bwrap?: string } => ({}));
  const bubblewrap = async (): Promise<string> =>
    (found().bwrap ??= await findBubblewrap(inheritedEnv.PATH, currentAccount()?.become));

  async function command(site: Site, given: Mount[]): Promise<string[]> {
    const [bwrap, login, others] = await Promise.all([
      bubblewrap(),
      loginEnv.get(),
      db.selectDistinct({ path: projects.path }).from(projects).where(ne(projects.ownerId, site.ownerId)),
    ]);
    if (isWithin(site.path, login.HOME ?? '/'))
      throw new DroverError(
        'conflict',
        `${site.path} holds the home folder, so a sandbox there would protect nothing.`,
        'Add a folder further down as the project.',
      );
    const mounts = [...(await machineMounts(login, roots, shown)), ...given];
    const secret = [
      paths.dir,
      paths.socketDir,
      ownPaths(paths).dir,
      ...roots,
      ...others.map(({ path }) => path),
    ];
    for (const path of new Set(secret)) {
      const isCovered = mounts.some((mount) => mount.how !== 'hide' && isWithin(mount.path, path));
      if (isCovered && path !== site.path && path !== '/' && (await isFolder(path)))
        mounts.push({ how: 'hide', path });
    }
    const copies = mounts.some(({ path }) => isWithin(COPIES, path));
    return [
      ...boxCommand(bwrap, site.sandbox, mounts),
      ...(copies ? ['/bin/sh', '-c', `/bin/cp -R ${COPIES}/. "$0" && exec "$@"`, login.HOME ?? '/'] : []),
    ];
  }

  /** A link in a folder's place would be followed, to anywhere. */
  async function requireNoLink({ path, projectPath }: Site): Promise<void> {
    for (const dir of [path, projectPath])
      if ((await realpath(dir)) !== dir)
        throw new DroverError(
          'conflict',
          `${dir} has become a link.`,
          'Add the project again from where it is.',
        );
  }

  async function workspaceMounts(site: Site, whole: boolean): Promise<Mount[]> {
    await requireNoLink(site);
    return [{ how: 'write', path: site.path }, ...(await gitMounts(site, whole))];
  }

  const all = (how: Mount['how'], list: (string | undefined)[] = []): Mount[] =>
    list.flatMap((path) => (path ? { how, path } : []));

  return {
    require: async (level) => void (level !== 'off' && (await bubblewrap())),

    async box(site, { agent, reads, writes } = {}) {
      if (site.sandbox === 'off') return [];
      await bubblewrap();
      const login = await loginEnv.get();
      const ofAgent = agent
        ? [...(await programMounts(agent, login)), ...(await agentMounts(agent, login.HOME ?? '/'))]
        : [];
      for (const path of writes ?? []) await mkdir(path, { recursive: true, mode: 0o700 });
      return command(site, [
        ...(await lastingEtc()),
        ...[...ofAgent, ...all('read', await existing(reads)), ...all('write', writes)],
        ...(await workspaceMounts(site, false)),
      ]);
    },

    async forGit(git) {
      const { cwd, env } = git;
      const [entered, least] = [sandboxedSiteOf(cwd), leastSandbox()];
      if (!entered && (least === 'off' || cwd === '/')) return { program: git };
      const args = git.argv.slice(1);
      const program = { ...git, argv: ['git', ...WARY.flatMap((setting) => ['-c', setting]), ...args] };
      const verb = args.find((word, index) => !word.startsWith('-') && args[index - 1] !== '-c') ?? '';
      const worktree = verb === 'worktree' && args.includes('add') ? args.at(-2) : undefined;
      // These would take the worktrees that they cannot see for gone.
      if (verb === 'worktree' && !worktree) return { program };
      if (ADMINISTERS.includes(verb) && least === 'off') return { program };

      const site = entered ?? { ownerId: '', path: cwd, projectPath: cwd, sandbox: least };
      const patterns = args.flatMap((word) => /^--exclude-from=(\/.*)/s.exec(word)?.[1] ?? []);
      const spare = [...patterns, ...(env.GIT_INDEX_FILE ? [env.GIT_INDEX_FILE] : [])].map(dirname);
      const more = [
        ...all('read', [env.GIT_DIR]),
        ...all('write', [...spare, env.GIT_OBJECT_DIRECTORY, worktree]),
      ];
      if (![...ADMINISTERS, 'worktree', 'submodule'].includes(verb))
        return { program, box: await command(site, [...more, ...(await workspaceMounts(site, true))]) };

      await requireNoLink(site);
      if (worktree) await mkdir(worktree, { recursive: true });
      const common = join(site.projectPath, '.git');
      const isPlain = (await lstat(common).catch(() => undefined))?.isDirectory();
      const mounts = [
        ...all('read', [site.projectPath]),
        ...all('write', [site.path, isPlain ? common : undefined]),
      ];
      return {
        program,
        box: await command({ ...site, sandbox: strictest('on', least) }, [...more, ...mounts]),
      };
    },
  };
}
