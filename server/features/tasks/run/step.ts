// The next step of a task. Each is safe to repeat, so a server that is killed takes up where the row says.
import { codeOf } from '@/lib/errors';
import { explain, isPassing } from '../../../platform/errors';
import type { Run } from '../parts';
import { conclude, type Decide, fail, repair } from '../transitions';
import { check, repairGates } from './checking';
import { noVerdict, verdictIn } from './gates';
import { land } from './landing';
import { forgetOutage, waitForRemote } from './patience';
import { work } from './work';
import { prepare } from './workspace';

/** Throws if the text is no plan. */
export type ReadDraft = (reply: string) => string;

function afterDraft({ settings }: Run, reply: string, readDraft: ReadDraft): Decide {
  try {
    const draft = readDraft(reply);
    return () => ({ status: 'review', stage: 'finished', reply: draft, work: null, problem: null });
  } catch (error) {
    const message = `Its draft cannot be read: ${explain(error).message}`;
    const text = `${message}\n\nAnswer with the whole plan again, mended.`;
    return (task) => ({ reply, ...repair(task, settings.repairs, { kind: 'agent', message }, { text }) });
  }
}

function next(run: Run, readDraft: ReadDraft): Promise<Decide | undefined> | Decide {
  const { status, stage, isDraft } = run.task;
  if (status === 'landing') return land(run);
  switch (stage) {
    case 'preparing':
      return prepare(run);
    case 'planning':
      return work(run, (reply) => () => ({ status: 'review', reply, work: null }));
    case 'building':
    case 'repairing':
      return work(run, (reply) =>
        isDraft ? afterDraft(run, reply, readDraft) : () => ({ stage: 'checking', reply, work: null }),
      );
    case 'checking':
      return check(run);
    case 'reviewing':
      if (!run.settings.reviewer) return (task) => conclude(task, task.gates);
      return work(run, (reply) => (task) => {
        const gates = [...task.gates, verdictIn(reply)];
        return repairGates(run, task, gates) ?? conclude(task, gates);
      });
    case 'finished':
      return (task) => conclude(task, task.gates);
  }
}

/** Undefined while it waits for something. */
export async function step(run: Run, readDraft: ReadDraft): Promise<Decide | undefined> {
  try {
    const decide = await next(run, readDraft);
    forgetOutage(run.task.id);
    return decide;
  } catch (error) {
    if (codeOf(error) === 'remote_unavailable' && !run.signal.aborted)
      return waitForRemote(run, explain(error));
    forgetOutage(run.task.id);
    if (run.signal.aborted) return undefined;
    if (isPassing(error)) throw error;
    const { code, message, hint } = explain(error);
    const { status, work: current, agent } = run.task;
    if (status === 'landing')
      return () => ({ status: 'review', approval: null, problem: { kind: 'landing', message, hint } });
    if (run.task.stage === 'reviewing') return (task) => conclude(task, [...task.gates, noVerdict(message)]);
    const kind = !current || code === 'folder_missing' ? 'workspace' : agent ? 'agent' : 'command';
    return (task) =>
      fail(
        task,
        { kind, message, hint },
        code === 'folder_missing' || (code === 'git_failed' && hint !== undefined),
      );
  }
}
