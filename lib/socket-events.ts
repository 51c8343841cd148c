// The Socket.IO events between a viewer and the server. docs/api.md explains them.
import type { DroverEvent } from './contracts/events';
import type { ChatUpdate } from './contracts/messages';
import type { NodeState } from './contracts/nodes';
import type { Present } from './contracts/shares';
import type { ErrorBody } from './errors';

interface Addressed {
  sessionId: string;
}

export interface Size {
  cols: number;
  rows: number;
}

export interface AttachOptions {
  /** A snapshot of just the screen comes first, and one with the scrollback once output is calm. */
  screenFirst?: boolean;
}

export type AttachRequest = Addressed & Size & AttachOptions;
export type AttachAnswer = { ok: true } | { error: ErrorBody };

export interface Progress {
  progressId: string;
  label: string;
  percent: number | null;
}

export interface ViewerEvents {
  'terminal:attach': (payload: AttachRequest, answer: (result: AttachAnswer) => void) => void;
  'terminal:detach': (payload: Addressed) => void;
  /** The size that this viewer would like. It gets it by typing, or by being the only one. */
  'terminal:resize': (payload: Addressed & Size) => void;
  'terminal:input': (payload: Addressed & { data: string | Uint8Array }) => void;
  /** `length` counts snapshots as well as output. */
  'terminal:ack': (payload: Addressed & { length: number }) => void;
  /** Read the messages after the answer, and no update is missed. */
  'chat:follow': (payload: Addressed, answer: (result: AttachAnswer) => void) => void;
  'chat:unfollow': (payload: Addressed) => void;
  /** Answered at once, which tells a page that has slept whether its connection is still there. */
  probe: (answer: () => void) => void;
}

export interface ServerEvents {
  'terminal:snapshot': (payload: Addressed & Size & { data: string }) => void;
  'terminal:output': (payload: Addressed & { data: string }) => void;
  /** Null for a lost session. The viewer stays attached, and gets a snapshot if the session starts again. */
  'terminal:exit': (payload: Addressed & { exitCode: number | null }) => void;
  /** Input or a resize was refused. */
  'terminal:error': (payload: Addressed & { error: ErrorBody }) => void;
  'chat:update': (payload: Addressed & { update: ChatUpdate }) => void;
  /** Who has this terminal or chat open. Sent to them all when that changes. */
  presence: (payload: Addressed & { people: Present[] }) => void;
  /** Every stored event that this login may see. */
  event: (event: DroverEvent) => void;
  /** The inbox has changed. */
  inbox: () => void;
  /** The nodes, oldest first. Sent on connect and on change. */
  nodes: (nodes: NodeState[]) => void;
  progress: (progress: Progress) => void;
  /** What is wrong with the server now, such as a database outage. Sent on connect and on change. */
  problems: (problems: ErrorBody[]) => void;
}
