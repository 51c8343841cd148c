// What the server tells the host about a chat, and what the host writes down for the server. It only grows.
import type { Budget, Offers } from '@/lib/contracts/chats';
import type { EventActor } from '@/lib/contracts/events';
import type { ContextFill, Message, Turn, Usage } from '@/lib/contracts/messages';
import type { ApprovalPolicy } from '@/lib/contracts/projects';
import type { Activity } from '@/lib/contracts/terminal';

/** In US dollars for a million tokens. */
interface Prices {
  input: number;
  output: number;
  cacheRead: number;
  cacheWrite: number;
}

interface ProviderModel {
  id: string;
  name?: string;
  /** Where it differs from its provider's. */
  baseUrl?: string;
  contextWindow?: number;
  maxTokens?: number;
  reasoning?: boolean;
  images?: boolean;
  /** Without it, the cost is unknown. */
  prices?: Prices;
}

/** For pi. With no `models`, it is only a key, and perhaps an address, for a provider that pi knows. */
export interface Provider {
  name: string;
  api?: string;
  baseUrl?: string;
  apiKey?: string;
  models: ProviderModel[];
}

export type McpServer = { name: string } & (
  | { transport: 'stdio'; command: string; args: string[]; env: Record<string, string> }
  | { transport: 'http' | 'sse'; url: string; headers: Record<string, string> }
);

/** What the user has switched on for the project. */
export interface Kit {
  /** `path` is that of its SKILL.md. */
  skills: { name: string; description: string; path: string }[];
  mcpServers: McpServer[];
  /** By the name that the agent gives them: its own, or `mcp__SERVER__TOOL`. */
  disabledTools: string[];
  /** MCP tools that only read, and so need no approval. */
  harmlessTools?: string[];
}

/** How to start the agent. When any of it changes, the agent is started afresh before its next turn. */
export interface AgentLaunch extends Kit {
  protocol: 'pi' | 'acp';
  argv: string[];
  cwd: string;
  env: Record<string, string>;
  trusted: boolean;
  model: string | null;
  thinking: string | null;
  providers: Provider[];
  /** For ACP: the first of these modes that the agent has is chosen, so that it asks before it acts. */
  askModes: string[];
  /** As a terminal's. The host then reads and writes the agent's files through it too. */
  through?: string[];
  /** Where the agent keeps its files, if not in the host's folder for the session. */
  dir?: string;
}

/** A place in an agent's own record of a conversation. Only its driver knows what the two mean. */
export interface Anchor {
  conversationId: string;
  /** Null is the end of that record. */
  mark: string | null;
}

/** What a standing agent must know, in parts, by a name that is fit for an XML tag. */
export type Briefing = Record<string, string>;

export interface ChatPlan {
  sessionId: string;
  launch: AgentLaunch;
  policy: ApprovalPolicy;
  /** Since 6. It is no part of `launch`, so that a change needs no new process. */
  briefing?: Briefing;
  idleMs: number;
  /** The next three count only if the host does not have this chat in memory, since it then knows better. */
  from: { turnId: string | null; anchor: Anchor | null; fork: boolean };
  lastOrder: number;
  spent: Usage;
  budget: Budget;
}

export interface Prompt {
  /** The user's message, as it is stored. A compaction has none. */
  message?: Message;
  /** What the agent gets: a template is filled in. */
  text: string;
  mode: 'steer' | 'followUp' | 'compact';
}

export interface TurnRecord extends Pick<
  Turn,
  'id' | 'parentId' | 'title' | 'status' | 'error' | 'model' | 'startedAt' | 'durationMs'
> {
  usage: Usage | null;
  context: ContextFill | null;
  anchor: Anchor | null;
}

export interface ChatState {
  pid: number | null;
  busy: boolean;
  activity: Activity;
  /** The question while it waits; while it is idle, why its turn failed. */
  message: string | null;
  /** Set when the question can be answered with allow or deny alone. */
  approvalId: string | null;
  /** It is idle because its last turn came to a good end. */
  finished: boolean;
}

/** A message is written when it ends, and a tool call or approval when it begins too. */
export type ChatFact =
  | { type: 'message'; message: Message; decidedBy?: EventActor }
  | { type: 'turn'; turn: TurnRecord }
  | { type: 'offers'; offers: Offers }
  /** The agent has taken up the conversation at the end of this turn. */
  | { type: 'opened'; turnId: string | null; anchor: Anchor }
  | { type: 'state'; state: ChatState };

/** One line of a chat's file. */
export type ChatRecord = ChatFact & { atMs: number };

export const CHAT_FILE = 'chat.jsonl';

export interface Decision {
  decision: 'allow' | 'deny';
  answer?: string;
}
