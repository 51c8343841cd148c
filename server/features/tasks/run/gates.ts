// What a task's work must pass: the project's check, and its optional gates.
import type { GateResult } from '@/lib/contracts/tasks';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { isPassing } from '../../../platform/errors';
import { pathsOf, type TreeChange } from '../../../platform/repo/tree-diff';
import { type Job, readJobLog } from '../../worktrees';
import { covers } from '../owned-paths';
import type { Run } from '../parts';
import { endsInQuestion, requiredFilesOf, VERDICT } from '../prompts';
import { UNTRUSTED } from '../settings';

function gate(
  name: GateResult['name'],
  state: GateResult['state'],
  summary: string,
  detail = '',
): GateResult {
  return { name, state, summary, detail };
}

/** The result, if there is nothing that could be run. */
export function withoutRunning({ main }: Run, commands: string[]): GateResult | undefined {
  if (commands.length === 0)
    return gate('check', 'none', 'This project has no check, so nothing has tested this work.');
  return main.trusted ? undefined : gate('check', 'flagged', UNTRUSTED);
}

/** `use` runs the commands in some workspace. A failure to prepare that fails the check too. */
export async function runCheck(
  { settings, signal }: Run,
  commands: string[],
  logPath: string,
  use: (check: (job: Job) => Promise<void>) => Promise<void>,
): Promise<GateResult> {
  const output = async (): Promise<string> => (await readJobLog(logPath)).slice(-LIMITS.gateDetailChars);
  try {
    await use(async (job) => {
      for (const command of commands) await job.shell(command, settings.checkSeconds * 1000);
    });
    return gate('check', 'passed', `${someOf(commands.map((command) => `\`${command}\``))} passed.`);
  } catch (error) {
    if (signal.aborted || isPassing(error) || !(error instanceof DroverError) || error.code !== 'conflict')
      throw error;
    return gate('check', 'failed', error.message, await output());
  }
}

/** The gates that only look at the changes and the reply. */
export function quickGates({ task, settings }: Run, changes: TreeChange[]): GateResult[] {
  const gates: GateResult[] = [];
  const required = task.agent ? requiredFilesOf(task, settings) : [];
  if (required.length > 0) {
    const written = changes.filter((change) => change.new && change.lines?.additions !== 0);
    const missing = required.filter((pattern) => !written.some(({ path }) => covers(pattern, path)));
    gates.push(
      missing.length > 0
        ? gate('requiredFiles', 'failed', `It must write ${someOf(missing)}, and has not.`)
        : gate('requiredFiles', 'passed', `It has written ${someOf(required)}.`),
    );
  }
  if (task.paths.length > 0) {
    const outside = pathsOf(changes).filter(
      (path) => ![...task.paths, ...required].some((one) => covers(one, path)),
    );
    gates.push(
      outside.length > 0
        ? gate('paths', 'flagged', `It has changed files that it does not own: ${someOf(outside)}.`)
        : gate('paths', 'passed', 'It has changed only what it owns.'),
    );
  }
  const question = task.agent && endsInQuestion(task.reply);
  // One from before a repair is still open.
  const asked = question
    ? [gate('question', 'flagged', `Its agent asks: ${question}`)]
    : task.gates.filter(({ name }) => name === 'question');
  return [...gates, ...asked];
}

export function noVerdict(reason: string): GateResult {
  return gate('reviewer', 'flagged', `The reviewer gave no verdict. ${reason}`);
}

export function verdictIn(reply: string): GateResult {
  const verdict = [...reply.matchAll(VERDICT)].at(-1)?.[1]?.toLowerCase();
  const detail = reply.slice(0, LIMITS.gateDetailChars);
  if (verdict === 'approve') return gate('reviewer', 'passed', 'The reviewer approves.', detail);
  if (verdict) return gate('reviewer', 'failed', 'The reviewer has concerns.', detail);
  return gate('reviewer', 'flagged', 'The reviewer gave no verdict.', detail);
}
