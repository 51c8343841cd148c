// What can be done to a task as it stands. The server refuses the rest.
import type { TaskCard } from '@/lib/contracts/tasks';
import { isAsking } from '../status';

export type Offer =
  | 'answer'
  | 'importDraft'
  | 'approvePlan'
  | 'approve'
  | 'override'
  | 'followUp'
  | 'recheck'
  | 'retry'
  | 'elsewhere'
  | 'cancel'
  | 'delete';

export function offersOf(task: TaskCard): Record<Offer, boolean> {
  const { status, stage, isDraft } = task;
  const asks = isAsking(task);
  // Its work can be neither read nor checked meanwhile.
  const inReview = status === 'review' && !asks && !task.unreachable;
  const isHeld = inReview || status === 'failed';
  const hasBuilt = !isDraft && task.workspaceId !== null && stage !== 'preparing' && stage !== 'planning';
  const canLand = hasBuilt && task.commit !== null;
  return {
    answer: asks && task.sessionId !== null,
    importDraft: inReview && isDraft,
    approvePlan: inReview && !isDraft && stage === 'planning',
    approve: inReview && canLand,
    // A check that could not run would send an approved task back from the merge queue.
    override: canLand && (status === 'failed' || (inReview && task.check === 'flagged')),
    followUp: task.agent !== null,
    recheck: isHeld && hasBuilt,
    retry: isHeld || status === 'cancelled',
    elsewhere: task.unreachable,
    cancel: status !== 'done' && status !== 'cancelled',
    delete: status === 'done' || status === 'failed' || status === 'cancelled',
  };
}

/** Whether what it is to do can still be changed. */
export function isRewritable({ status, workspaceId }: TaskCard): boolean {
  return status === 'failed' || status === 'cancelled' || (workspaceId === null && status !== 'done');
}
