// As whom a piece of work runs. It begins as its caller, and is bound to the owner of the first workspace that it
// loads. Files and programs ask here, so no call site has to.
import { AsyncLocalStorage } from 'node:async_hooks';
import { join } from 'node:path';
import { type Sandbox, strictest } from '@/lib/sandbox';
import type { DataPaths } from '../config';
import { type Account, accountNamed, isAnyAccountInUse } from './accounts';

/** A folder of a project, and how what runs there is confined. */
export interface Site {
  ownerId: string;
  path: string;
  projectPath: string;
  sandbox: Sandbox;
}

export interface OwnedSite extends Site {
  ownerAccount: string | null;
  ownerSandbox: Sandbox;
  /** Of the project's own folder. */
  mainSandbox: Sandbox;
}

interface Scope {
  account: string | null;
  isBound: boolean;
  /** Of its caller, and of the owner. */
  least: Sandbox;
  sites: Map<string, Site>;
}

const storage = new AsyncLocalStorage<Scope | undefined>();

/** Begins a piece of work, as the server unless `who` is given. */
export function apart<Result>(
  task: () => Result,
  who?: { account: string | null; sandbox: Sandbox },
): Result {
  const least = who?.sandbox ?? 'off';
  return storage.run({ account: who?.account ?? null, isBound: false, least, sites: new Map() }, task);
}

/** For what merely follows from a piece of work, and must not inherit its rights. */
export function outside<Result>(task: () => Result): Result {
  return storage.run(undefined, task);
}

export function enter<Entered extends OwnedSite>(site: Entered): Entered {
  const { ownerId, ownerAccount, ownerSandbox, projectPath } = site;
  const scope = storage.getStore();
  if (!scope && !ownerAccount && strictest(site.sandbox, site.mainSandbox, ownerSandbox) === 'off')
    return site;
  if (!scope || (scope.isBound && scope.account !== ownerAccount))
    throw new Error(`${site.path} was loaded by work that cannot run as its owner`);
  scope.account = ownerAccount;
  scope.isBound = true;
  scope.least = strictest(scope.least, ownerSandbox);
  for (const [path, level] of [
    [site.path, site.sandbox],
    [projectPath, site.mainSandbox],
    // Any workspace's sandbox writes there.
    [join(projectPath, '.git'), strictest(site.sandbox, site.mainSandbox)],
  ] as const) {
    const sandbox = strictest(level, scope.sites.get(path)?.sandbox);
    scope.sites.set(path, { ownerId, path, projectPath, sandbox });
  }
  return site;
}

/** A worktree that is being made has no row yet. A sandboxed caller's git must still find its repository. */
export function enterNewWorktree(projectPath: string, path: string): void {
  const scope = storage.getStore();
  const project = scope?.sites.get(projectPath);
  if (project && scope && scope.least !== 'off' && !scope.sites.has(path))
    scope.sites.set(path, { ...project, path, sandbox: scope.least });
}

/** Undefined for the server's own. */
export function currentAccount(): Account | undefined {
  const scope = storage.getStore();
  if (scope?.account) return accountNamed(scope.account);
  // A callback that has lost track of its work must not go on as root.
  if (!scope && isAnyAccountInUse()) throw new Error('This work does not say as whom it runs');
  return undefined;
}

export function leastSandbox(): Sandbox {
  return storage.getStore()?.least ?? 'off';
}

/** The innermost loaded workspace that holds `path`, if a sandbox applies to it. */
export function sandboxedSiteOf(path: string): Site | undefined {
  const scope = storage.getStore();
  let found: Site | undefined;
  for (const site of scope?.sites.values() ?? [])
    if (`${path}/`.startsWith(`${site.path}/`) && site.path.length > (found?.path.length ?? 0)) found = site;
  const sandbox = strictest(found?.sandbox, scope?.least);
  return found && sandbox !== 'off' ? { ...found, sandbox } : undefined;
}

/** Whether it matters at all as whom the work at hand runs. */
export function isConfining(): boolean {
  const sites = [...(storage.getStore()?.sites.values() ?? [])];
  return isAnyAccountInUse() || strictest(leastSandbox(), ...sites.map(({ sandbox }) => sandbox)) !== 'off';
}

/** A stream is read after its action has returned, and by someone else's code. */
export function keepingScope<Item>(items: AsyncIterable<Item>): AsyncIterable<Item> {
  const scope = storage.getStore();
  return {
    [Symbol.asyncIterator]() {
      const source = items[Symbol.asyncIterator]();
      return {
        next: () => storage.run(scope, () => source.next()),
        return: async () =>
          (await storage.run(scope, () => source.return?.())) ?? { done: true, value: undefined },
      };
    },
  };
}

const OWN_FOLDERS = [
  ...(['sessions', 'drafts', 'trash', 'emptyRepository'] as const),
  ...(['workspaces', 'copies', 'workspaceData', 'scratch', 'standing'] as const),
];
export type OwnPaths = Pick<DataPaths, 'dir' | (typeof OWN_FOLDERS)[number]>;

/** An account cannot enter the data folder, so what its programs need lies in its home, made by itself. */
export function ownPaths(paths: DataPaths): OwnPaths {
  const account = currentAccount();
  if (!account) return paths;
  const own = { ...paths, dir: join(account.home, '.drover-work') };
  for (const name of OWN_FOLDERS) own[name] = own.dir + paths[name].slice(paths.dir.length);
  return own;
}

/** One of a thing for each account, made when it is first needed. */
export function perAccount<Thing>(make: (account: Account | undefined) => Thing): () => Thing {
  const made = new Map<string | undefined, Thing>();
  return () => {
    const account = currentAccount();
    const key = account && `${account.uid} ${account.home}`;
    const thing = made.get(key) ?? make(account);
    made.set(key, thing);
    return thing;
  };
}
