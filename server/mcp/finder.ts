// Turns the names that a tool is given into ids, and fills in the caller's own place.
import type { Workspace } from '@/lib/contracts/workspaces';
import { DroverError } from '@/lib/errors';
import { resolve } from '@/lib/references';
import type { Backend, Finder } from './tool';

export function createFinder(backend: Backend): Finder {
  const { call } = backend;
  let looked: Promise<Workspace | undefined> | undefined;

  async function lookUpOwn(): Promise<Workspace | undefined> {
    let id = await backend.workspaceId();
    if (!id) {
      const { items } = await call('projects.list', { limit: 2 });
      if (items.length === 1) id = items[0]?.mainWorkspaceId;
    }
    return id ? call('workspaces.get', { id }) : undefined;
  }
  const own = (): Promise<Workspace | undefined> => (looked ??= lookUpOwn());

  async function required(field: string): Promise<Workspace> {
    const workspace = await own();
    if (workspace) return workspace;
    const hint = `Give \`${field}\`. get_overview lists the projects, and a project's name also means its main workspace.`;
    throw new DroverError('invalid_input', `You have no ${field} of your own here.`, hint);
  }

  const near = async (kind: Parameters<typeof resolve>[1], reference: string): Promise<string> =>
    resolve(call, kind, reference, { projectId: (await own())?.projectId });

  return {
    own,
    id: near,
    workspace: async (reference) =>
      reference ? near('workspace', reference) : (await required('workspace')).id,
    project: async (reference) =>
      reference ? near('project', reference) : (await required('project')).projectId,
    projectIfAny: async (reference) => (reference ? near('project', reference) : (await own())?.projectId),
  };
}
