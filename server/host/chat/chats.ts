// The chats that are in memory: those whose agent runs, or has only just ended.
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { killTree } from '../process-tree';
import type { ChatNews } from '../protocol';
import { AgentProcess } from './agent';
import { Chat } from './chat';
import type { ChatPlan, Prompt } from './protocol';
import { RecordFile } from './record-file';

const SHUT_DOWN = 'This turn was cut short: Drover was stopped.';

export class Chats {
  private readonly chats = new Map<string, { chat: Chat; file: RecordFile }>();
  private readonly stopping = new Map<string, Promise<void>>();
  private readonly followers = new Set<(news: ChatNews) => void>();

  constructor(private readonly dirOf: (id: string) => string) {}

  /** Returns the way to stop following. */
  follow(follower: (news: ChatNews) => void): () => void {
    this.followers.add(follower);
    return () => this.followers.delete(follower);
  }

  get(id: string): Chat | undefined {
    return this.chats.get(id)?.chat;
  }

  awake(): { id: string; pid: number }[] {
    return [...this.chats].flatMap(([id, { chat }]) => (chat.pid ? { id, pid: chat.pid } : []));
  }

  async tend(plan: ChatPlan, prompts: Prompt[]): Promise<void> {
    await this.stopping.get(plan.sessionId);
    (this.get(plan.sessionId) ?? this.load(plan)).tend(plan, prompts);
  }

  async stop(id: string, everything: boolean, reason: string | null = null): Promise<void> {
    const chat = this.get(id);
    // Begun first, while the agent's children can still be found through it.
    const killed = everything && killTree(id, () => chat?.pid);
    if (chat && !this.stopping.has(id)) this.stopping.set(id, this.release(id, chat, reason));
    await Promise.all([killed, this.stopping.get(id)]);
  }

  async stopAll(): Promise<void> {
    await Promise.allSettled([...this.chats.keys()].map((id) => this.stop(id, true, SHUT_DOWN)));
  }

  private async release(id: string, chat: Chat, reason: string | null): Promise<void> {
    try {
      await chat.stop(reason);
      // One whose facts are waiting for room on the disk knows more than the database.
      if (this.chats.get(id)?.file.isWritten) this.chats.delete(id);
    } finally {
      this.stopping.delete(id);
    }
  }

  private load(plan: ChatPlan): Chat {
    const { sessionId } = plan;
    const dir = this.dirOf(sessionId);
    this.makeRoom();
    const tell = (news: ChatNews): void => this.followers.forEach((follower) => follower(news));
    const file = new RecordFile(dir, () => tell({ sessionId }));
    const chat: Chat = new Chat(
      plan,
      (setting) => new AgentProcess({ ...setting, dir: setting.launch.dir ?? dir }),
      {
        keep: (fact) => file.add(fact),
        show: (update) => tell({ sessionId, update }),
        sleepy: () => void (this.get(sessionId) === chat && this.stop(sessionId, false).catch(console.error)),
      },
    );
    this.chats.set(sessionId, { chat, file });
    return chat;
  }

  private makeRoom(): void {
    const kept = [...this.chats].filter(([id]) => !this.stopping.has(id));
    if (kept.length < LIMITS.awakeChats) return;
    const [idlest] = kept
      .flatMap(([id, { chat }]) => (chat.idleSinceMs === undefined ? [] : { id, ms: chat.idleSinceMs }))
      .sort((a, b) => a.ms - b.ms);
    if (idlest) return void this.stop(idlest.id, false).catch(console.error);
    throw new DroverError(
      'limit_reached',
      `${LIMITS.awakeChats} chats are at work, which is the limit.`,
      'Your message is kept. Retry once one of them has finished.',
    );
  }
}
