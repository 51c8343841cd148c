// What a protocol's driver does, and what it is given. A driver translates; ./chat.ts has the rules.
import type { Offers } from '@/lib/contracts/chats';
import type { ApprovalRequest, ContextFill, Message, ToolCall, Usage } from '@/lib/contracts/messages';
import type { AgentLaunch, Anchor, Briefing, Decision } from './protocol';

/** The agent's process, as JSON lines. A line that is not a JSON object has been shown as a notice instead. */
export interface Wire {
  send(value: object): void;
  /** There is one listener. Lines wait for it. */
  listen(listener: (value: Record<string, unknown>) => void): void;
  /** Once the process has ended. Whatever the driver is waiting for is then given up for it. */
  closed: Promise<void>;
}

/** What is left out stays as it was. Sizes are limited, and running messages ended with their turn, for the driver. */
export interface MessagePatch extends Partial<Pick<Message, 'status' | 'text' | 'plan' | 'notice'>> {
  tool?: Partial<ToolCall>;
  /** The key of the subagent's tool call. */
  parentKey?: string;
}

export interface Question
  extends
    Pick<ApprovalRequest, 'kind' | 'title'>,
    Partial<Pick<ApprovalRequest, 'detail' | 'options' | 'takesText'>> {
  toolKey?: string;
}

/** Where a driver reports. A key is its own name for a message, and holds within a turn. */
export interface Report {
  /** Makes the message, as running unless the patch says otherwise, or changes it. */
  put(key: string, role: Exclude<Message['role'], 'user' | 'approval'>, patch: MessagePatch): void;
  /** Adds to its text, and makes it if need be. */
  append(key: string, role: 'assistant' | 'thinking' | 'tool', text: string, parentKey?: string): void;
  notice(kind: NonNullable<Message['notice']>, text: string): void;
  /** Adds to what this turn has used. A cost that is never given is unknown. */
  used(usage: Partial<Usage>): void;
  context(fill: ContextFill | null): void;
  offers(change: Partial<Offers>): void;
  /**
   * Asks the user, unless the project's policy allows it. It is denied if the turn is aborted first, or if
   * `withdrawn` fires.
   */
  ask(question: Question, withdrawn?: AbortSignal): Promise<Decision>;
}

/** Text files are part of `text` already. */
export interface Input {
  text: string;
  images: { mediaType: string; base64: string }[];
}

export type Ending = { status: 'done' | 'aborted' } | { status: 'failed'; error: string };

export interface Driver {
  /** Where the conversation is now. It is asked after opening and after each turn. */
  anchor(): Promise<Anchor>;
  /** Where to go on if the agent or the host died now, during a prompt. The default is the end of its record. */
  anchorIfCut?(): Anchor;
  /** The agent has died by itself during a prompt, with no chance to save. `anchorIfCut` is asked next. */
  crashed?(): void;
  /** One at a time. Resolves when the agent has stopped; a rejection counts as a failure. */
  prompt(input: Input, briefing?: Briefing): Promise<Ending>;
  /** During a prompt, if `abilities.steer`. True once the agent has taken it; false if the turn ended without. */
  steer(input: Input): Promise<boolean>;
  /** In a prompt's place, if `abilities.compact`. */
  compact(instructions: string): Promise<Ending>;
  /** The prompt then ends as aborted. An agent that does not stop is killed. */
  abort(): void;
}

export interface Opening {
  launch: AgentLaunch;
  /** The session's own folder in the data folder. */
  dir: string;
  /** Null for a new conversation. With `fork`, the anchor is another session's, which must stay as it is. */
  from: Anchor | null;
  fork: boolean;
  /** Starts `launch.argv`, with these added. */
  spawn(more?: { args?: string[]; env?: Record<string, string> }): Wire;
  report: Report;
}

/** Resolves once the agent can take a prompt, and has reported its offers. Rejects with a sentence for the user. */
export type OpenDriver = (opening: Opening) => Promise<Driver>;
