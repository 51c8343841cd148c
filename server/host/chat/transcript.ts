// The messages of the turn that is running: it numbers them, keeps them within limits, and tells of each change.
import { randomUUID } from 'node:crypto';
import type { EventActor } from '@/lib/contracts/events';
import type { ChatUpdate, Message, ToolCall } from '@/lib/contracts/messages';
import { LIMITS } from '@/lib/limits';
import type { MessagePatch } from './driver';
import type { ChatFact } from './protocol';

export interface Outlet {
  /** To those who are looking now. */
  show(update: ChatUpdate): void;
  /** To the database. */
  keep(fact: ChatFact): void;
}

const CUT = '\n[… cut by Drover]';
const CUT_BEFORE = '[… earlier output cut by Drover]\n';
const NO_TOOL: ToolCall = { name: 'tool', kind: 'other', title: '', input: '', diffs: [] };

export function startOf(text: string, chars: number): string {
  return text.length > chars ? text.slice(0, chars) + CUT : text;
}

function fit(role: Message['role'], text: string): string {
  if (role !== 'tool') return startOf(text, LIMITS.messageChars);
  // To half, so that what follows can be added to it, and the whole is not sent each time.
  return text.length > LIMITS.toolChars ? CUT_BEFORE + text.slice(-LIMITS.toolChars / 2) : text;
}

function fitTool({ diffs, ...tool }: Partial<ToolCall>, before = NO_TOOL): ToolCall {
  const { name = before.name, kind = before.kind, title, input } = tool;
  return {
    name: name.slice(0, LIMITS.modelChars),
    kind,
    title: title?.slice(0, LIMITS.commentChars) ?? before.title,
    input: input === undefined ? before.input : startOf(input, LIMITS.toolChars),
    diffs:
      diffs?.slice(0, LIMITS.toolDiffs).map(({ path, oldText, newText }) => ({
        path,
        oldText: oldText && startOf(oldText, LIMITS.toolChars),
        newText: startOf(newText, LIMITS.toolChars),
      })) ?? before.diffs,
  };
}

export class Transcript {
  private turnId: string | null = null;
  private readonly byKey = new Map<string, Message>();

  constructor(
    private readonly sessionId: string,
    private lastOrder: number,
    private readonly outlet: Outlet,
  ) {}

  find(key: string | undefined): Message | undefined {
    return key === undefined ? undefined : this.byKey.get(key);
  }

  running(): Message[] {
    return [...this.byKey.values()].filter(({ status }) => status === 'running');
  }

  /** Ends whatever is still being written. What comes next belongs to `turnId`. */
  turnOver(ending: 'done' | 'failed' | 'aborted', turnId: string | null): void {
    for (const message of this.running()) {
      const isWhole = ending === 'done' && message.role !== 'tool' && message.role !== 'approval';
      const status =
        isWhole || message.role === 'plan' ? 'done' : ending === 'failed' ? 'failed' : 'cancelled';
      this.change(message, { status });
    }
    this.byKey.clear();
    this.turnId = turnId;
  }

  /** Moves a user's message from the queue into the turn. */
  place(message: Message): void {
    this.change(message, { status: 'done', turnId: this.turnId, order: ++this.lastOrder });
  }

  add(key: string, role: Message['role'], fields: Partial<Message>): Message {
    const message: Message = {
      ...{ id: randomUUID(), sessionId: this.sessionId, turnId: this.turnId, parentId: null },
      ...{ order: ++this.lastOrder, revision: 0, role, status: 'running', text: '' },
      createdAt: new Date().toISOString(),
    };
    this.byKey.set(key, message);
    this.change(message, fields);
    return message;
  }

  change(message: Message, fields: Partial<Message>, decidedBy?: EventActor): void {
    Object.assign(message, fields, { revision: message.revision + 1 });
    const hasBegun = message.revision === 1 && (message.role === 'tool' || message.role === 'approval');
    if (hasBegun || message.status !== 'running') this.outlet.keep({ type: 'message', message, decidedBy });
    this.outlet.show({ type: 'message', message });
  }

  put(key: string, role: Message['role'], { parentKey, ...patch }: MessagePatch): void {
    const message = this.byKey.get(key);
    const { text, tool, status, plan, notice } = patch;
    const parentId = this.find(parentKey)?.id;
    const fields: Partial<Message> = {
      ...(status && status !== message?.status && { status }),
      ...(parentId && parentId !== message?.parentId && parentKey !== key && { parentId }),
      ...(plan && { plan: plan.slice(0, LIMITS.planSteps) }),
      ...(notice && { notice }),
      ...((tool ?? (role === 'tool' && !message)) && { tool: fitTool(tool ?? {}, message?.tool) }),
    };
    if (message?.status === 'running' && Object.keys(fields).length === 0)
      return text === undefined ? undefined : this.rewrite(message, text);

    if (text !== undefined && text !== message?.text) fields.text = fit(role, text);
    if (message && Object.keys(fields).length > 0) this.change(message, fields);
    else if (!message && (text?.trim() || (role !== 'assistant' && role !== 'thinking')))
      this.add(key, role, fields);
  }

  append(key: string, role: Message['role'], text: string, parentKey?: string): void {
    const message = this.byKey.get(key);
    if (message?.status !== 'running')
      return this.put(key, role, { text: (message?.text ?? '') + text, parentKey });
    const at = message.text.length;
    if (at + text.length > (role === 'tool' ? LIMITS.toolChars : LIMITS.messageChars))
      return at > LIMITS.messageChars ? undefined : this.rewrite(message, message.text + text);
    message.text += text;
    this.outlet.show({ type: 'delta', id: message.id, at, text });
  }

  notice(notice: NonNullable<Message['notice']>, text: string): void {
    this.put(randomUUID(), 'notice', { notice, text, status: 'done' });
  }

  private rewrite(message: Message, whole: string): void {
    const text = fit(message.role, whole);
    if (text === message.text) return;
    const at = text.startsWith(message.text) ? message.text.length : 0;
    message.text = text;
    this.outlet.show({ type: 'delta', id: message.id, at, text: text.slice(at) });
  }
}
