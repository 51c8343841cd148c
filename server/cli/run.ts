// `drover run`.
import type { Command } from 'commander';
import { attach, terminalSize } from './attach';
import { connect } from './connect';
import { clientCommand, repeated } from './options';
import { print, shortId, wantsJson } from './output';
import { workspaceHere } from './workspaces';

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

async function run(words: string[], options: RunOptions, command: Command): Promise<void> {
  const connection = await connect(command);
  const { api, url } = connection;
  const { name, agent, prompt, model, skipPermissions, tag: tags, branch, base } = options;
  const { id: hereId, projectId } = await workspaceHere(api, true);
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
