// What the server and the host say to each other. It only grows: a new server must be able to drive an old host.
import type { EventActor } from '@/lib/contracts/events';
import type { ChatUpdate, Message } from '@/lib/contracts/messages';
import type { ApprovalPolicy } from '@/lib/contracts/projects';
import type { ServiceStatus } from '@/lib/contracts/services';
import type { Activity, ScreenText, SessionStatus, Theme, Vitals } from '@/lib/contracts/terminal';
import type { ErrorBody } from '@/lib/errors';
import type { AttachOptions, Size } from '@/lib/socket-events';
import type { ChatPlan, Decision, Prompt } from './chat/protocol';

/** Raise it with each addition. A host answers `unknown method` to what came after its time. */
export const PROTOCOL_VERSION = 6;
/** The first that tells of a terminal's progress. */
export const WATCH_PROTOCOL = 4;
/** The first that heeds `through`. */
export const CONFINING_PROTOCOL = 5;
/** The first that hands a chat's `briefing` to its agent. */
export const BRIEFING_PROTOCOL = 6;

/** How to read one agent's state; empty for other programs. */
export interface ProgramHints {
  isAgent?: boolean;
  /** It says when it is ready, so silence before that may be a dialog. */
  reportsActivity?: boolean;
  /** Text in the terminal's title that means each activity. */
  titles?: Partial<Record<Activity, string[]>>;
  /** A pattern for a file that the agent keeps open. Its first group is the id of the conversation. */
  conversationFile?: string;
}

export interface Launch extends Size {
  sessionId: string;
  /** Counts the starts of this session. */
  run: number;
  argv: string[];
  cwd: string;
  env: Record<string, string>;
  theme: Theme;
  hints: ProgramHints;
  logLimitBytes: number;
  /** A first prompt to type, for an agent that takes none as an argument. */
  typedPrompt?: string;
  /** Runs in the program's place, once, if that fails with one of these texts in its last lines. */
  fallback?: { after: string[]; argv: string[] };
  /** Since 5. The start of `argv` that confines it. Whatever else runs for it must start so too. */
  through?: string[];
  /** The account that it becomes, which is given its terminal. */
  uid?: number;
}

export interface SessionState {
  sessionId: string;
  run: number;
  /** Grows with each change in a run, so that a state which arrives twice or late can be told. */
  revision: number;
  status: SessionStatus;
  pid: number | null;
  exitCode: number | null;
  /** It ended because it was told to, whatever its exit code. */
  killed?: boolean;
  activity: Activity;
  activityMessage: string | null;
  notice: string | null;
  conversationId: string | null;
  changedAtMs: number;
}

export interface PromptRequest {
  text: string;
  mode: 'steer' | 'followUp';
  timeoutMs: number;
  /** A prompt with the id of one that has been typed gets that one's outcome. */
  messageId?: string;
  /** It is the answer to a question that the program may be showing. */
  answer?: boolean;
}

export interface Typing {
  text: string;
  /** By name; see lib/keys.ts. */
  keys: string[];
}

/** Since 4. False refuses whatever would answer an agent's question. */
interface Answering {
  mayAnswer?: boolean;
}

/** How far a terminal's program has come. */
export interface Progress {
  run: number;
  isRunning: boolean;
  /** Its activity, unless it works or may yet react to input. */
  rest: 'idle' | 'waiting' | null;
  cols: number;
  /** Offsets in its log: of the end, and of the last input or else the start of the run. */
  logEnd: number;
  inputOffset: number;
}

/** A service's terminal is `service-ID`, and the one for all of a workspace's `services-ID`. */
export const isServiceTerminal = (id: string): boolean => /^services?-/.test(id);

export interface Endpoint {
  address: string;
  port: number;
}

/** With none of these, the service's own port is tried. So is it for a `url` that is only a path. */
export interface Check {
  port?: number;
  url?: string;
  command?: string;
}

export interface ServicePlan {
  name: string;
  /** Its `sessionId` is the id of the service. */
  launch: Launch;
  /** The terminal that it shares with the others of its workspace. */
  feedId: string;
  /** The ids of those that must be ready first. */
  after: string[];
  port: number | null;
  otherPorts: number[];
  ready: { check?: Check; exit: boolean; timeoutMs: number };
  health?: { check: Check; intervalMs: number; timeoutMs: number; failures: number; restart: boolean };
  maxRestarts: number;
  stop?: string;
  /** Masked in all that is said of it. Its terminal shows what it prints. */
  secrets: string[];
}

export interface ServiceState {
  serviceId: string;
  run: number;
  revision: number;
  status: ServiceStatus;
  active: boolean;
  message: string | null;
  lastLines: string[];
  healthy: boolean | null;
  restarts: number;
  pid: number | null;
  exitCode: number | null;
  /** Where it has been found listening. */
  endpoint: Endpoint | null;
  changedAtMs: number;
}

interface OfSession {
  sessionId: string;
}

interface OfViewer {
  /** Chosen by the server; it is the channel of the viewer's frames. */
  viewer: number;
}

interface Methods {
  hello(params: object): { protocol: number; pid: number };
  /** Sends every unconfirmed change, and later ones as they happen. */
  follow(params: object): null;
  confirm(params: { sequence: number }): null;
  describe(params: OfSession): SessionState | null;
  start(params: Launch): SessionState;
  kill(params: OfSession): SessionState | null;
  remove(params: OfSession): null;
  input(params: OfSession & Answering & { text: string }): null;
  prompt(params: OfSession & PromptRequest): null;
  screen(params: OfSession): ScreenText;
  vitals(params: object): Vitals[];
  attach(params: OfSession & OfViewer & Size & AttachOptions & Answering & { watchOnly?: boolean }): null;
  resize(params: OfViewer & Size): null;
  detach(params: OfViewer): null;
  /** Since 2. The first two are as `follow` and `confirm`. */
  followServices(params: object): null;
  confirmServices(params: { sequence: number }): null;
  startServices(params: { plans: ServicePlan[] }): ServiceState[];
  stopServices(params: { ids: string[] }): null;
  describeService(params: { id: string }): ServiceState | null;
  /** Since 3. Sends the news of every chat from now on. */
  followChats(params: object): null;
  /** Queues the prompts that it has not had yet. With none, it only starts the agent. */
  tendChat(params: { plan: ChatPlan; prompts: Prompt[] }): null;
  /** The messages that are being written; null for a chat that is not in memory. */
  describeChat(params: OfSession): Message[] | null;
  setChatPolicy(params: OfSession & { policy: ApprovalPolicy }): null;
  abortChat(params: OfSession): null;
  /** False if the agent has it already. */
  unqueue(params: OfSession & { messageId: string }): boolean;
  /** False if it is not pending. */
  decide(params: OfSession & Decision & { approvalId: string; by: EventActor }): boolean;
  /** Ends the agent and forgets the chat. `everything` also ends what it has left running. */
  stopChat(params: OfSession & { everything: boolean }): null;
  /** Since 4. What has the id of something that has been typed is not typed again. */
  type(params: OfSession & Typing & Answering & { messageId?: string }): null;
  progress(params: OfSession): Progress;
  /** Answers once its progress is other than `seen`, or on `unwatch`. More output counts only with `output`. */
  watch(params: OfSession & { watchId: string; seen: Progress; output: boolean }): null;
  unwatch(params: { watchId: string }): null;
  /** Ends every service and session, then the host. */
  shutdown(params: object): null;
}

export type MethodName = keyof Methods;
export type ParamsOf<Name extends MethodName> = Parameters<Methods[Name]>[0];
export type ResultOf<Name extends MethodName> = ReturnType<Methods[Name]>;

export interface Request {
  id: number;
  method: MethodName;
  params: object;
}

/** Without an update, it says that the chat's file has grown. */
export interface ChatNews extends OfSession {
  update?: ChatUpdate;
}

export type HostMessage =
  | ({ kind: 'chat' } & ChatNews)
  | { kind: 'answer'; id: number; result?: unknown; error?: ErrorBody }
  | { kind: 'change'; sequence: number; state: SessionState }
  | { kind: 'service'; sequence: number; state: ServiceState }
  | { kind: 'exit'; viewer: number; exitCode: number | null }
  | { kind: 'refused'; viewer: number; error: ErrorBody };
