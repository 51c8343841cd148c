// `drover exec`.
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import type { ExecLine } from '@/lib/contracts/services';
import type { Workspace } from '@/lib/contracts/workspaces';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { Api } from './connect';
import { clientCommand, examples, projectOption, wholeNumber } from './options';
import { print, printable, wantsJson } from './output';
import { Place } from './place';
import { chooseWorkspaces, labelOf } from './workspaces';

interface Options {
  all?: boolean;
  branch?: string;
  timeout: number;
}

type Output = (stream: 'stdout' | 'stderr', text: string) => unknown;

/** Gives its exit code. */
async function execIn(
  api: Api,
  { id, status }: Workspace,
  command: string[],
  timeoutSeconds: number,
  output: Output,
): Promise<number> {
  if (status === 'preparing') throw new DroverError('conflict', 'This workspace is still being prepared.');
  const { body } = await api.open('services.exec', { id, command, timeoutSeconds });
  const cut = new DroverError('unreachable', 'The server stopped before the command had ended.');
  try {
    for await (const json of createInterface({ input: body })) {
      const { stdout, stderr, exitCode } = JSON.parse(json) as ExecLine;
      if (stdout) await output('stdout', stdout);
      if (stderr) await output('stderr', stderr);
      if (exitCode !== undefined) return exitCode;
    }
  } catch {
    throw cut;
  }
  throw cut;
}

async function exec(words: string[], options: Options, command: Command): Promise<void> {
  const place = await Place.of(command);
  const { api } = place;
  const json = wantsJson(command);
  const items = [];
  // One at a time, so that each one's output stays together.
  for (const workspace of await chooseWorkspaces(place, options)) {
    const said = { stdout: '', stderr: '' };
    const output: Output = (stream, text) =>
      json
        ? (said[stream] += text)
        : process[stream].write(text) || once(process[stream], 'drain').catch(() => process.exit(0));
    if (options.all && !json) console.log(printable(`== ${labelOf(workspace)}`));
    const exitCode = await execIn(api, workspace, words, options.timeout, output).catch((error: unknown) => {
      if (!options.all || !(error instanceof DroverError) || error.code === 'unreachable') throw error;
      output('stderr', `drover: ${printable(error.message)}\n`);
      return 1;
    });
    items.push({ workspaceId: workspace.id, branch: labelOf(workspace), exitCode, ...said });
  }

  const failed = items.filter(({ exitCode }) => exitCode !== 0);
  print(command, { items, nextCursor: null }, '');
  if (options.all && failed.length > 0 && !json)
    console.error(
      printable(
        `It failed in ${failed.map(({ branch, exitCode }) => `${branch} (${exitCode})`).join(', ')}.`,
      ),
    );
  process.exitCode = options.all ? Math.min(failed.length, 1) : items[0]?.exitCode;
}

export function addExecCommand(program: Command): void {
  const command = clientCommand(
    program,
    'exec <command...>',
    "run a command with a workspace's ports and variables, and wait for it",
  )
    .usage('[options] -- command...')
    .passThroughOptions()
    .option('--all', 'in every workspace of this project, one after another')
    .option('--branch <name>', "in this branch's workspace")
    .option('--timeout <seconds>', 'for each workspace', wholeNumber(1, LIMITS.execSeconds), 3600)
    .addOption(projectOption())
    .action(exec);
  examples(command, 'exec -- npm test', 'exec --all -- git status --short');
}
