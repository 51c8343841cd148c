// What this browser keeps for each session until the program has it: the draft, and messages on their way.
import { toast } from 'sonner';
import { create } from 'zustand';
import { createJSONStorage, persist, type StateStorage } from 'zustand/middleware';
import type { Attachment } from '@/lib/contracts/messages';
import type { Session } from '@/lib/contracts/sessions';
import { DroverError, type ErrorBody } from '@/lib/errors';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';

export interface Message {
  /** The `messageId`. It stays the same however often the request is made. */
  id: string;
  sessionId: string;
  text: string;
  queuedAtMs: number;
  /** The one question that the person meant it to answer; see `questionOf`. */
  answers?: string;
  /** These two are for a chat. */
  mode?: 'steer' | 'followUp';
  attachments?: Attachment[];
  /** A request has gone out, so the program may have it. */
  tried?: boolean;
  /** It did not go through at once. */
  delayed?: boolean;
  /** It now waits for the person. */
  refusal?: ErrorBody;
}

/** When the browser refuses to store, the text stays in memory. */
const storage: StateStorage = {
  getItem: (key) => localStorage.getItem(key),
  removeItem: (key) => localStorage.removeItem(key),
  setItem(key, value) {
    try {
      localStorage.setItem(key, value);
    } catch {
      toast.error('This browser has no room to keep your text.', {
        id: 'no-room',
        description: 'Send or copy it before you close the page.',
      });
    }
  },
};

export const useOutbox = create<{ messages: Message[] }>()(
  persist(() => ({ messages: [] as Message[] }), {
    name: 'drover-outbox',
    storage: createJSONStorage(() => storage),
  }),
);

/** By session. */
interface Drafts {
  drafts: Record<string, string>;
  files: Record<string, Attachment[]>;
}

export const useDrafts = create<Drafts>()(
  persist(() => ({ drafts: {}, files: {} }), {
    name: 'drover-messages',
    storage: createJSONStorage(() => storage),
  }),
);

export function setDraft(sessionId: string, text: string): void {
  const { [sessionId]: _, ...others } = useDrafts.getState().drafts;
  useDrafts.setState({ drafts: text ? { ...others, [sessionId]: text } : others });
}

export function addToDraft(sessionId: string, text: string, separator: string): void {
  const draft = useDrafts.getState().drafts[sessionId] ?? '';
  setDraft(sessionId, draft + (/\S$/.test(draft) ? separator : '') + text);
}

const NO_FILES: Attachment[] = [];

export function filesOf({ files }: Drafts, sessionId: string): Attachment[] {
  return files[sessionId] ?? NO_FILES;
}

export function setDraftFiles(sessionId: string, files: Attachment[]): void {
  const { [sessionId]: _, ...others } = useDrafts.getState().files;
  useDrafts.setState({ files: files.length > 0 ? { ...others, [sessionId]: files } : others });
}

/** Puts a message back, after whatever has been written since. */
export function returnToDraft(
  sessionId: string,
  { text, attachments = [] }: Pick<Message, 'text' | 'attachments'>,
): void {
  addToDraft(sessionId, text, '\n');
  const others = filesOf(useDrafts.getState(), sessionId).filter(
    ({ path }) => !attachments.some((file) => file.path === path),
  );
  setDraftFiles(sessionId, [...others, ...attachments]);
}

/** Tells one question from the next. Undefined when the session asks none. */
export function questionOf({
  kind,
  status,
  activity,
  activityAt,
  activityMessage,
}: Session): string | undefined {
  // A chat's questions are answered on their cards, never by a message.
  if (kind === 'chat') return undefined;
  return status === 'running' && activity === 'waiting' ? `${activityAt} ${activityMessage}` : undefined;
}

/** `crypto.randomUUID` is missing on plain http. */
function newId(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}

export function enqueue(
  sessionId: string,
  text: string,
  more: Pick<Message, 'answers' | 'mode' | 'attachments'>,
): void {
  const { messages } = useOutbox.getState();
  if (new Blob([text]).size > LIMITS.argumentBytes) {
    const limit = formatBytes(LIMITS.argumentBytes);
    throw new DroverError('too_large', `A message can be ${limit} at most.`, 'Attach the text as a file.');
  }
  if (messages.filter((message) => message.sessionId === sessionId).length >= LIMITS.outboxMessages) {
    const message = `${LIMITS.outboxMessages} messages to this session are unsent.`;
    throw new DroverError('limit_reached', message, 'Send or cancel some of them first.');
  }
  useOutbox.setState({
    messages: [...messages, { id: newId(), sessionId, text, ...more, queuedAtMs: Date.now() }],
  });
}

export function amend(id: string, change: Partial<Message>): void {
  useOutbox.setState(({ messages }) => ({
    messages: messages.map((message) => (message.id === id ? { ...message, ...change } : message)),
  }));
}

export function remove(id: string): void {
  useOutbox.setState(({ messages }) => ({ messages: messages.filter((message) => message.id !== id) }));
}

export function sendAgain({ id, refusal }: Message, answers?: string): void {
  // Under its old id, a message that was typed but not taken would only get the same refusal.
  const identity = refusal?.code === 'agent_not_ready' ? { id: newId(), tried: false } : {};
  amend(id, { ...identity, answers, refusal: undefined, queuedAtMs: Date.now() });
}
