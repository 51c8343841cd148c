// What Drover needs of a chat service. The rest of this feature knows no service.
import type { Arrival, RemoteFile, Span } from '@/lib/channels';

/** `burst` messages may go at once, and then one every `gapMs`. */
export interface Pace {
  burst: number;
  gapMs: number;
}

/** What is known of a service without loading its library. */
export interface Traits {
  /** Of one message, and of one with buttons. */
  chars: number;
  charsWithButtons: number;
  buttons: number;
  labelChars: number;
  direct: Pace;
  group: Pace;
  /** A person can be written to for only so long after they have written. */
  windowMs?: number;
  /** Its messages' ids are numbers that grow within a chat. */
  countsMessages?: true;
}

export interface Setup {
  settings: { apiRoot?: string; phoneNumberId?: string; template?: string };
  tokens: { token: string; appToken?: string; appSecret?: string };
}

export interface Letter {
  /** Ours. */
  id: string;
  chatId: string;
  threadId?: string;
  isLoud: boolean;
  spans: Span[];
  buttons: { label: string; value: string }[];
}

export interface Bot {
  id: string;
  name: string;
  link: string | null;
}

export interface KnownChat {
  chatId: string;
  sinceMs: number;
}

export interface Listener {
  /** Resolves once they are stored, and only then may the service be told that they have arrived. */
  take(arrivals: Arrival[]): Promise<void>;
  isConnected(): Promise<void>;
  /** For a service that keeps nothing for a listener who is away. */
  knownChats(): Promise<KnownChat[]>;
}

/** Every method rejects with a `Failure`, but for what the listener throws. */
export interface Messenger {
  identify(): Promise<Bot>;
  /** Until the signal fires or the connection ends. A service with a webhook has none. */
  listen?(bot: Bot, listener: Listener, signal: AbortSignal): Promise<void>;
  /** Where a message does not carry its sender's name. */
  nameOf?(senderId: string): Promise<string | undefined>;
  /** Gives the service's id of the message. */
  send(letter: Letter): Promise<string>;
  /** Looks whether one has arrived whose answer was lost. */
  find?(letter: Letter, sinceMs: number): Promise<string | undefined>;
  /** Replaces a message, and so takes its buttons away. */
  amend?(letter: Letter, messageId: string): Promise<void>;
  /** Makes a topic in a forum, if the bot may. */
  openThread?(chatId: string, title: string): Promise<string | undefined>;
  /** Any message can be the start of a thread. */
  threadsOnMessages?: true;
  /** Shows the sender that it has been taken. */
  acknowledge(arrival: Arrival): Promise<void>;
  /** The one thing that may be sent outside the window. */
  knock?(chatId: string): Promise<void>;
  download(file: RemoteFile): Promise<Buffer>;
}

export type FailureKind =
  /** The tokens are of no use. */
  | 'denied'
  /** Too fast, for the whole bot or for one chat. */
  | 'slowDown'
  | 'slowDownChat'
  /** It may pass, and the request had no effect. */
  | 'passing'
  /** It may pass, and nobody knows whether the request had its effect. */
  | 'unanswered'
  /** This person or group cannot be written to, or not until they write. */
  | 'unreachable'
  | 'windowClosed'
  | 'threadGone'
  /** This request will never work. */
  | 'refused';

/** It has no `cause`, since a library's error may hold a token. */
export class Failure extends Error {
  constructor(
    readonly kind: FailureKind,
    message: string,
    readonly pauseMs = 0,
  ) {
    super(message);
  }
}

/** Before the next try, after so many failures in a row. */
export const pauseAfter = (failures: number): number => Math.min(1000 * 2 ** (failures - 1), 60_000);
/** So many in a row take half a minute, which outlasts a laptop's waking. */
export const FAILING_AFTER = 6;
