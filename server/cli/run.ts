// `drover run`.
import { type Command, Option } from 'commander';
import type { Session } from '@/lib/contracts/sessions';
import { attach, requireTerminal, terminalSize } from './attach';
import { connect } from './connect';
import { usage } from './failures';
import { readText } from './input';
import { followText, printText, START } from './logs';
import { clientCommand, examples, pairs, projectOption, repeated } from './options';
import { note, print, shortId, wantsJson } from './output';
import { Place } from './place';
import { exitCodeOf, waitFor } from './wait';

interface RunOptions {
  name?: string;
  agent?: string;
  chat?: boolean;
  prompt?: string;
  promptFile?: string;
  model?: string;
  thinking?: string;
  tag?: string[];
  meta?: Record<string, string>;
  skipPermissions?: boolean;
  droverTools?: boolean;
  sandbox?: boolean;
  network: boolean;
  newWorkspace?: boolean;
  branch?: string;
  base?: string;
  attach?: boolean;
  wait?: boolean;
}

/** A program's output is shown as it comes. An agent does not end, so what it has said is shown once it is idle. */
async function seeThrough(command: Command, { api }: Place, { id, agent }: Session): Promise<void> {
  const json = wantsJson(command);
  if (!json && !agent) await followText(command, id, START);
  const answer = await waitFor(command, json || agent ? api : (await connect(command)).api, { ids: [id] });
  if (!json && agent) await printText(command, (await connect(command)).api, id, START);
  print(command, answer.items[0]?.session, '');
  if (answer.items[0]?.reason === 'waiting')
    note(command, `It needs an answer: drover attach ${shortId(id)}`);
  process.exitCode = exitCodeOf(answer);
}

async function run(words: string[], options: RunOptions, command: Command): Promise<void> {
  if (options.attach) requireTerminal();
  if (options.wait && words.length === 0 && !options.agent && !options.chat)
    throw usage('--wait needs a command or an agent, since a shell would never end.');
  const place = await Place.of(command);
  const { api, connection } = place;
  const { name, agent, model, thinking, skipPermissions, droverTools, branch, base } = options;
  const prompt = options.promptFile === undefined ? options.prompt : await readText(options.promptFile);
  const { id: hereId, projectId } = await place.workspace({ add: true });
  const made =
    options.newWorkspace || branch || base
      ? await api.call('workspaces.create', { projectId, branch, base, prompt: prompt ?? name })
      : undefined;

  const session = await api
    .call('sessions.create', {
      ...{ name, agent, prompt, model, thinking, skipPermissions, droverTools },
      sandbox: !options.network ? 'noNetwork' : options.sandbox ? 'on' : 'off',
      ...{ tags: options.tag, metadata: options.meta, kind: options.chat ? 'chat' : 'terminal' },
      ...(options.attach && terminalSize()),
      workspaceId: made?.id ?? hereId,
      command: words.length > 0 ? words : undefined,
    })
    .catch(async (error: unknown) => {
      // The first error is the one to report. A workspace that cannot be deleted shows in the page.
      if (made) await api.call('workspaces.delete', { id: made.id }).catch(() => undefined);
      throw error;
    });

  if (made) note(command, `Preparing the branch ${made.branch} in ${made.path}.`);
  if (options.attach) return attach(connection, session);
  if (options.wait) return seeThrough(command, place, session);
  print(command, session, session.id);
  const next = options.chat ? `logs ${shortId(session.id)} --follow` : `attach ${shortId(session.id)}`;
  note(command, `Started. Open ${connection.url}/sessions/${session.id}, or run: drover ${next}`);
}

export function addRunCommand(program: Command): void {
  const command = clientCommand(
    program,
    'run [command...]',
    "start a command, an agent or a shell in the current folder's workspace",
  )
    .usage('[options] [-- command...]')
    .passThroughOptions()
    .option('--name <name>', 'the name of the session')
    .option('--tag <tag>', 'a tag; repeatable', repeated)
    .option('--meta <key=value>', 'a text of your own to keep with it; repeatable', pairs)
    .addOption(new Option('--attach', 'attach to it at once').conflicts(['wait', 'chat']))
    .option('--wait', 'print its output, and pass on its exit code')
    .optionsGroup('An agent:')
    .option('--agent <agent>', 'run this agent, such as claude, codex or pi')
    .option('--chat', 'as a chat, not in a terminal; pi unless --agent names another')
    .option('--prompt <text>', 'its first prompt')
    .addOption(
      new Option('--prompt-file <file>', 'the same from a file; - is standard input').conflicts('prompt'),
    )
    .option('--model <model>', 'its model')
    .option('--thinking <level>', "a chat's thinking level")
    .option('--skip-permissions', 'let it act without asking')
    .option('--drover-tools', "give it Drover's tools, to start and direct other sessions")
    .optionsGroup('Where:')
    .option('--sandbox', 'in a sandbox, where it can write only to its workspace')
    .option('--no-network', 'in a sandbox that has no network either')
    .addOption(projectOption())
    .addOption(
      new Option('--workspace <workspace>', 'in this workspace').conflicts([
        'newWorkspace',
        'branch',
        'base',
      ]),
    )
    .option('--new-workspace', 'in a new workspace of the project')
    .option('--branch <name>', "that workspace's branch, new or existing")
    .option('--base <ref>', "that workspace's base")
    .action(run);
  examples(
    command,
    'run --name tests --tag ci -- npm test',
    'run --new-workspace --agent claude --prompt "Fix the login bug" --attach',
    'run --chat --prompt "Explain this project" --wait',
  );
}
