// Where a command is run, and what names mean from there.
import { realpathSync } from 'node:fs';
import { hostname } from 'node:os';
import type { Command } from 'commander';
import { allPages } from '@/lib/client';
import type { Node } from '@/lib/contracts/nodes';
import type { Session } from '@/lib/contracts/sessions';
import type { Workspace } from '@/lib/contracts/workspaces';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { type Kind, resolve } from '@/lib/references';
import { type Api, connect, type Connection } from './connect';
import { usage } from './failures';
import { severalNodes } from './nodes';

/** In place of a name: the current project, workspace or session. */
export const HERE = '.';

const LISTED_BY: Partial<Record<Kind, string>> = {
  session: 'ls',
  message: 'messages',
  race: 'tasks list',
  input: 'inputs list SESSION',
  turn: 'chats turns SESSION',
  address: 'addresses list',
};

export function listWorkspaces(
  api: Api,
  filter: { projectId?: string; archived?: boolean } = {},
): Promise<Workspace[]> {
  return allPages((cursor) => api.call('workspaces.list', { ...filter, cursor, limit: LIMITS.pageItems }));
}

/** Undefined if it has been deleted. */
function currentFolder(): string | undefined {
  try {
    return realpathSync('.');
  } catch {
    return undefined;
  }
}

export class Place {
  readonly api: Api;
  private found: Promise<Workspace | undefined> | undefined;
  private several: Promise<Node[]> | undefined;

  private constructor(
    readonly connection: Connection,
    readonly flags: { project?: string; workspace?: string },
  ) {
    this.api = connection.api;
  }

  static async of(command: Command): Promise<Place> {
    return new Place(await connect(command), command.opts());
  }

  /** The workspace that holds the current folder, or else that of the session that this runs in. */
  here(): Promise<Workspace | undefined> {
    return (this.found ??= this.findHere());
  }

  /** Empty with one machine. */
  nodes(): Promise<Node[]> {
    return (this.several ??= severalNodes(this.api));
  }

  private async findHere(): Promise<Workspace | undefined> {
    const [workspaces, nodes] = await Promise.all([listWorkspaces(this.api), this.nodes()]);
    const folder = `${currentFolder()}/`;
    const around = workspaces
      .filter(({ path }) => folder.startsWith(path.endsWith('/') ? path : `${path}/`))
      .sort((a, b) => b.path.length - a.path.length);
    // The same path on another machine is another folder. A saved address may lead to any node, so there the name tells.
    const { remote } = this.connection;
    const named = remote ? nodes.find(({ name }) => name === hostname()) : undefined;
    const own = named ?? nodes.find(({ isThis }) => isThis);
    const nearest = around.find(({ nodeId }) => !own || nodeId === own.id);
    return (
      nearest ??
      (remote && !named ? around[0] : undefined) ??
      workspaces.find(({ id }) => id === process.env.DROVER_WORKSPACE_ID)
    );
  }

  private async needHere(): Promise<Workspace> {
    const here = await this.here();
    if (here) return here;
    const { remote } = this.connection;
    throw new DroverError(
      'not_found',
      `${currentFolder() ?? 'This folder'} is in no project${remote ? ` of the server ${remote}` : ''}.`,
      remote
        ? 'Name one with --project. `drover projects list` lists them.'
        : 'Go to one, name one with --project, or add this folder with `drover projects create --path .`',
    );
  }

  /** The one that --project names, or else the current one, if there is one. */
  async nearProjectId(): Promise<string | undefined> {
    const { project } = this.flags;
    return project === undefined ? (await this.here())?.projectId : this.idOf('project', project);
  }

  async projectId(): Promise<string> {
    return (await this.nearProjectId()) ?? (await this.needHere()).projectId;
  }

  /** The one that the flags name, or else the current one. Outside any, `add` makes the folder a project. */
  async workspace({ add = false } = {}): Promise<Workspace> {
    const { api, flags } = this;
    if (flags.workspace !== undefined) {
      const named = await api.call('workspaces.get', { id: await this.idOf('workspace', flags.workspace) });
      if (flags.project === undefined || named.projectId === (await this.projectId())) return named;
      throw new DroverError(
        'not_found',
        `The project ${flags.project} has no workspace "${flags.workspace}".`,
        '`drover workspaces list` lists them.',
      );
    }
    const [here, projectId] = [await this.here(), await this.nearProjectId()];
    if (here && here.projectId === projectId) return here;
    const path = add && !this.connection.remote ? currentFolder() : undefined;
    if (!projectId && !path) return this.needHere();
    const project = await (projectId
      ? api.call('projects.get', { id: projectId })
      : api.call('projects.create', { path }));
    return api.call('workspaces.get', { id: project.mainWorkspaceId });
  }

  /** `ownerId` is the session, workspace or project that holds a thing such as a checkpoint. */
  async idOf(kind: Kind, reference: string, ownerId?: string): Promise<string> {
    if (reference === HERE) {
      if (kind === 'project') return (await this.needHere()).projectId;
      if (kind === 'workspace') return (await this.needHere()).id;
      if (kind === 'session' && process.env.DROVER_SESSION_ID) return process.env.DROVER_SESSION_ID;
      if (kind === 'session')
        throw usage('This is not run in a session.', 'Name one. `drover ls` lists them.');
    }
    const projectId = kind === 'project' ? undefined : await this.nearProjectId();
    try {
      return await resolve(this.api.call, kind, reference, { projectId, ownerId });
    } catch (error) {
      if (!(error instanceof DroverError) || !['not_found', 'conflict'].includes(error.code)) throw error;
      const listing = `\`drover ${LISTED_BY[kind] ?? `${kind}s list`}\` lists them.`;
      throw new DroverError(error.code, error.message, [error.hint, listing].filter(Boolean).join('\n'));
    }
  }

  /** For a filter that may be left out. */
  async idIfAny(kind: Kind, reference: string | undefined): Promise<string | undefined> {
    return reference === undefined ? undefined : this.idOf(kind, reference);
  }

  async session(reference: string): Promise<Session> {
    return this.api.call('sessions.get', { id: await this.idOf('session', reference) });
  }
}
