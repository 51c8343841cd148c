// `drover run`.
import { realpathSync } from 'node:fs';
import type { Command } from 'commander';
import { allPages } from '@/lib/client';
import type { Workspace } from '@/lib/contracts/workspaces';
import { LIMITS } from '@/lib/limits';
import { isWithin } from '../platform/safe-paths';
import { attach, terminalSize } from './attach';
import { type Api, connect } from './connect';
import { clientCommand, repeated } from './options';
import { print, shortId, wantsJson } from './output';

interface RunOptions {
  name?: string;
  agent?: string;
  prompt?: string;
  model?: string;
  tag?: string[];
  skipPermissions?: boolean;
  newWorkspace?: boolean;
  branch?: string;
  base?: string;
  attach?: boolean;
}

/** The workspace that holds the current folder. Outside any, the folder becomes a project. */
async function workspaceHere(api: Api): Promise<Pick<Workspace, 'id' | 'projectId'>> {
  const here = realpathSync('.');
  const workspaces = await allPages((cursor) =>
    api.call('workspaces.list', { cursor, limit: LIMITS.pageItems }),
  );
  const [nearest] = workspaces
    .filter(({ path }) => isWithin(path, here))
    .sort((a, b) => b.path.length - a.path.length);
  const found = nearest ?? workspaces.find(({ id }) => id === process.env.DROVER_WORKSPACE_ID);
  if (found) return found;
  const project = await api.call('projects.create', { path: here });
  return { id: project.mainWorkspaceId, projectId: project.id };
}

async function run(words: string[], options: RunOptions, command: Command): Promise<void> {
  const connection = await connect(command);
  const { api, url } = connection;
  const { name, agent, prompt, model, skipPermissions, tag: tags, branch, base } = options;
  const { id: hereId, projectId } = await workspaceHere(api);
  const made =
    options.newWorkspace || branch || base
      ? await api.call('workspaces.create', { projectId, branch, base, prompt: prompt ?? name })
      : undefined;

  const session = await api
    .call('sessions.create', {
      ...{ name, agent, prompt, model, skipPermissions, tags },
      ...(options.attach && terminalSize()),
      workspaceId: made?.id ?? hereId,
      command: words.length > 0 ? words : undefined,
    })
    .catch(async (error: unknown) => {
      // The first error is the one to report. A workspace that cannot be deleted shows in the page.
      if (made) await api.call('workspaces.delete', { id: made.id }).catch(() => undefined);
      throw error;
    });

  if (made && !wantsJson(command)) console.error(`Preparing the branch ${made.branch} in ${made.path}.`);
  if (options.attach) return attach(connection, session);
  print(command, session, session.id);
  if (!wantsJson(command))
    console.error(
      `Started. Open ${url}/sessions/${session.id}, or run: drover attach ${shortId(session.id)}`,
    );
}

export function addRunCommand(program: Command): void {
  clientCommand(
    program,
    'run [command...]',
    "start a command, an agent or a shell in the current folder's workspace",
  )
    .usage('[options] [-- command...]')
    .passThroughOptions()
    .option('--name <name>', 'the name of the session')
    .option('--agent <id>', 'run this agent, such as claude, codex or pi')
    .option('--prompt <text>', 'its first prompt')
    .option('--model <model>', 'its model')
    .option('--skip-permissions', 'let it act without asking')
    .option('--new-workspace', 'run it in a new workspace of this project')
    .option('--branch <name>', "that workspace's branch, new or existing")
    .option('--base <ref>', "that workspace's base")
    .option('--tag <tag>', 'a tag; repeatable', repeated)
    .option('--attach', 'attach to it at once')
    .action(run);
}
