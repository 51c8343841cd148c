// The life of a task, as pure functions from its row to what changes. `save` in store.ts stores them.
import type { TaskRow, TaskWork } from '@/db/schema';
import type { GateResult, TaskProblem, TaskStage, TaskStatus } from '@/lib/contracts/tasks';

export type Change = Partial<TaskRow>;
export type Decide = (task: TaskRow) => Change;

export const ENDED: TaskStatus[] = ['done', 'failed', 'cancelled'];

/** Nothing more happens to it until a person acts. One whose agent waits for an answer is not. */
export function isResting({ status, work }: TaskRow): boolean {
  return ENDED.includes(status) || (status === 'review' && !work);
}

export function hasBegun({ workspaceId, status }: TaskRow): boolean {
  return workspaceId !== null || status === 'done';
}

/** One that runs keeps its slot. */
const goOn = ({ status }: TaskRow): Change => ({
  status: status === 'running' ? status : 'queued',
  problem: null,
});

export function putAway({ toArchive, workspaceId }: TaskRow): Change {
  return { toArchive: workspaceId ? [...new Set([...toArchive, workspaceId])] : toArchive };
}

export function ask(task: TaskRow, stage: TaskStage, work: TaskWork): Change {
  return { ...goOn(task), stage, work, turn: task.turn + 1, approval: null, isCommitted: false };
}

export function afresh(task: TaskRow): Change {
  return {
    ...{
      ...putAway(task),
      status: 'queued',
      stage: 'preparing',
      attempt: task.attempt + Number(hasBegun(task)),
    },
    ...{
      workspaceId: null,
      nodeId: null,
      sessionId: null,
      branch: null,
      work: null,
      problem: null,
      reply: null,
      repairs: 0,
    },
    ...{ commit: null, forkCommit: null, diff: null, gates: [], conflicts: [], litter: [], approval: null },
  };
}

export function retry(task: TaskRow): Change {
  const change = afresh(task);
  return { ...change, firstAttempt: change.attempt };
}

/** `final` is for what a second try would not change, or what a person has done. */
export function fail(task: TaskRow, problem: TaskProblem, final = false): Change {
  const triesAgain = !final && problem.kind !== 'question' && task.attempt - task.firstAttempt < task.retries;
  return triesAgain ? { ...afresh(task), problem } : { status: 'failed', problem, work: null };
}

export function repair(task: TaskRow, limit: number, problem: TaskProblem, work: TaskWork): Change {
  if (!task.agent || task.repairs >= limit) return fail(task, problem);
  return { ...ask(task, 'repairing', work), problem, repairs: task.repairs + 1 };
}

/** For work that has failed no gate. */
export function conclude(task: TaskRow, gates: GateResult[]): Change {
  const lands = task.land === 'auto' && !gates.some(({ state }) => state === 'flagged');
  const waits = task.followUps.length > 0 ? 'running' : 'review';
  return {
    gates,
    stage: 'finished',
    work: null,
    problem: null,
    status: lands && waits === 'review' ? 'landing' : waits,
  };
}

export function finish(task: TaskRow, landedCommit = task.landedCommit): Change {
  return { ...putAway(task), status: 'done', stage: 'finished', work: null, problem: null, landedCommit };
}

/** Of a task that has landed, only the follow-up is cancelled. */
export function cancel(task: TaskRow): Change {
  const status = task.landedCommit ? 'done' : 'cancelled';
  return { ...putAway(task), status, work: null, problem: null, followUps: [], approval: null };
}

export function approve(task: TaskRow, by: string, override: string | null): Change {
  const gates = task.gates.map((gate): GateResult => {
    const holds = gate.state === 'failed' || gate.state === 'flagged';
    return override !== null && holds ? { ...gate, state: 'overridden' } : gate;
  });
  const approval = { commit: task.commit ?? '', by, override };
  return { status: 'landing', stage: 'finished', problem: null, gates, approval };
}

export function recheck(task: TaskRow): Change {
  return {
    ...goOn(task),
    stage: 'checking',
    isCommitted: false,
    toArchive: task.toArchive.filter((id) => id !== task.workspaceId),
    approval: null,
    firstAttempt: task.attempt,
  };
}

/** Undefined when there are none, or they must wait for the agent's turn or the landing to end. */
export function takeFollowUps(task: TaskRow): Change | undefined {
  const { followUps, stage, status } = task;
  if (followUps.length === 0 || task.work || status === 'landing') return undefined;
  const taken = { followUps: [], laterPrompts: [...task.laterPrompts, ...followUps] };
  if (stage === 'preparing' || !task.workspaceId) return { ...taken, ...(isResting(task) && retry(task)) };
  return {
    ...taken,
    ...ask(task, stage === 'planning' ? stage : 'building', { text: followUps.join('\n\n') }),
    ...{
      repairs: 0,
      firstAttempt: task.attempt,
      gates: task.gates.filter(({ name }) => name !== 'question'),
    },
    toArchive: task.toArchive.filter((id) => id !== task.workspaceId),
  };
}
