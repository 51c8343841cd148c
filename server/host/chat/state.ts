// What a chat is doing, as its session shows it.
import type { ApprovalRequest } from '@/lib/contracts/messages';
import { LIMITS } from '@/lib/limits';
import type { ChatState } from './protocol';

const VERBS: Record<ApprovalRequest['kind'], string> = {
  command: 'Wants to run: ',
  edit: 'Wants to edit: ',
  tool: 'Wants to use: ',
  question: '',
};

export interface Outcome {
  problem: string | null;
  finished: boolean;
}

export function stateOf(
  { pid = null, busy }: { pid?: number | null; busy: boolean },
  question: { id: string; approval: ApprovalRequest } | undefined,
  last: Outcome,
): ChatState {
  const state = { pid, busy, message: null, approvalId: null, finished: false };
  if (question) {
    const { kind, title, options, takesText } = question.approval;
    const message = VERBS[kind] + title;
    // Nobody is asked to allow what they cannot read to its end.
    const isPlain = options.length === 0 && !takesText && message.length <= LIMITS.inboxChars;
    return { ...state, activity: 'waiting', message, approvalId: isPlain ? question.id : null };
  }
  if (busy) return { ...state, activity: 'working' };
  return { ...state, activity: 'idle', message: last.problem, finished: last.finished };
}
