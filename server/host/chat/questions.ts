// What an agent is waiting to be allowed, or told.
import { randomUUID } from 'node:crypto';
import { lstatSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import type { EventActor } from '@/lib/contracts/events';
import type { ApprovalRequest, Message } from '@/lib/contracts/messages';
import { LIMITS } from '@/lib/limits';
import type { Question } from './driver';
import type { ChatPlan, Decision } from './protocol';
import { startOf, type Transcript } from './transcript';

interface Pending {
  message: Message;
  approval: ApprovalRequest;
  settle(decision: Decision): void;
}

/** Of a file that may not exist yet. It throws at a link that leads nowhere, whose target a write would make. */
function realPath(path: string): string {
  return lstatSync(path, { throwIfNoEntry: false })
    ? realpathSync(path)
    : join(realPath(dirname(path)), basename(path));
}

/** An edit outside the workspace, or of git's own files, can make a command run. */
function staysInside(tool: Message['tool'], cwd: string): boolean {
  const diffs = tool?.diffs ?? [];
  // Without a diff, as for a deletion, nothing says where it is. A full list may have been cut.
  if (diffs.length === 0 || diffs.length >= LIMITS.toolDiffs) return false;
  try {
    const root = realPath(cwd) + sep;
    return diffs.every(({ path }) => {
      const real = realPath(resolve(cwd, path));
      return real.startsWith(root) && !/(^|\/)\.git(\/|$)/i.test(real.slice(root.length));
    });
  } catch {
    return false;
  }
}

export class Questions {
  private readonly pending = new Map<string, Pending>();

  constructor(
    private readonly transcript: Transcript,
    private readonly changed: () => void,
  ) {}

  get first(): { id: string; approval: ApprovalRequest } | undefined {
    for (const [id, { approval }] of this.pending) return { id, approval };
    return undefined;
  }

  ask(question: Question, { policy, launch }: ChatPlan, withdrawn?: AbortSignal): Promise<Decision> {
    const { kind, title, detail = '', options = [], takesText = false } = question;
    const about = this.transcript.find(question.toolKey);
    const isFreeEdit = policy === 'commands' && kind === 'edit' && staysInside(about?.tool, launch.cwd);
    if (isFreeEdit || (policy === 'never' && kind !== 'question'))
      return Promise.resolve({ decision: 'allow' });
    if (withdrawn?.aborted) return Promise.resolve({ decision: 'deny' });

    const approval: ApprovalRequest = {
      ...{ kind, options: options.slice(0, LIMITS.planSteps), takesText, toolMessageId: about?.id ?? null },
      ...{ title: startOf(title, LIMITS.commentChars), detail: startOf(detail, LIMITS.toolChars) },
      ...{ decision: null, answer: null, decidedBy: null },
    };
    const fields = { approval, text: approval.title, parentId: about?.parentId ?? null };
    const message = this.transcript.add(randomUUID(), 'approval', fields);
    const { promise, resolve: settle } = Promise.withResolvers<Decision>();
    this.pending.set(message.id, { message, approval, settle });
    withdrawn?.addEventListener('abort', () => this.withdraw(message.id), { once: true });
    this.changed();
    return promise;
  }

  decide(id: string, { decision, answer }: Decision, by: EventActor): boolean {
    return this.close(id, { decision, answer }, ({ message, approval }) => {
      const decided = { ...approval, decision, answer: answer ?? null, decidedBy: by.name };
      this.transcript.change(message, { status: 'done', approval: decided }, by);
    });
  }

  withdrawAll(): void {
    for (const id of [...this.pending.keys()]) this.withdraw(id);
  }

  private withdraw(id: string): void {
    this.close(id, { decision: 'deny' }, ({ message }) =>
      this.transcript.change(message, { status: 'cancelled' }),
    );
  }

  private close(id: string, decision: Decision, record: (pending: Pending) => void): boolean {
    const pending = this.pending.get(id);
    if (!pending) return false;
    this.pending.delete(id);
    record(pending);
    pending.settle(decision);
    this.changed();
    return true;
  }
}
