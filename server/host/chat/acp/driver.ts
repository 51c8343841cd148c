// One open conversation with an agent: its turns, and what it sends and asks during them.
import type {
  ContentBlock,
  CreateElicitationRequest,
  PromptResponse,
  RequestPermissionRequest,
  RequestPermissionResponse,
  SessionNotification,
  SessionUpdate,
} from '@agentclientprotocol/sdk/unstable';
import type { Driver, Ending, Input, Opening } from '../driver';
import type { Anchor, Briefing } from '../protocol';
import type { Agent } from './agent';
import { briefingNote, hashParts } from './briefing';
import type { Conversation } from './conversation';
import { explain } from './failures';
import { fillIn } from './forms';
import { hashSkills, isDisabled, isHarmless, skillsNote } from './kit';
import { CANCELLED, choose, questionAbout, readsSkill } from './permissions';
import type { Repeats } from './repeats';
import { amountAt, dig, type Rpc, RpcError, textAt } from './rpc';
import { Settings } from './settings';
import { textOf } from './tools';
import { toolKey, Transcript } from './transcript';
import { CostMeter, tokensOf } from './usage';

interface Turn {
  aborted?: boolean;
  denied?: boolean;
  /** Codex flags a model's error, sends it as text, and then ends the turn as if all were well. */
  failure?: string;
}

const CUT_SHORT = new Map([
  [
    'max_tokens',
    'ran out of tokens. Retry to let it go on, or compact the conversation if its context is full',
  ],
  ['max_turn_requests', 'reached its limit of steps for one turn. Retry to let it go on'],
  ['refusal', 'refused to answer. Reword the message, or choose another model'],
]);

export class AcpDriver implements Driver {
  private readonly transcript: Transcript;
  private readonly settings: Settings;
  private readonly cost: CostMeter;
  private turn: Turn | undefined;

  constructor(
    private readonly rpc: Rpc,
    private readonly agent: Agent,
    private readonly conversation: Conversation,
    private readonly opening: Opening,
    private readonly repeats: Repeats,
  ) {
    this.transcript = new Transcript(opening.report, opening.launch.cwd, agent.errorEcho);
    this.settings = new Settings(rpc, agent, conversation, opening);
    this.cost = new CostMeter(conversation.mark);
    this.offerAbilities();
  }

  prepare(): Promise<void> {
    return this.settings.apply();
  }

  anchor(): Promise<Anchor> {
    return Promise.resolve(this.anchorIfCut());
  }

  anchorIfCut(): Anchor {
    const { id, mark } = this.conversation;
    return { conversationId: id, mark: JSON.stringify(mark) };
  }

  crashed(): void {
    if (this.agent.savesCostAtExit) this.cost.rewind();
  }

  async prompt(given: Input, briefing: Briefing = {}): Promise<Ending> {
    const { mark } = this.conversation;
    const input = this.repeats.begin(given);
    const skills = hashSkills(this.opening.launch);
    // After a command, a note would be taken for its argument.
    const tells = !/^\s*\/[^\s/]+(\s|$)/.test(input.text);
    const notes = [
      briefingNote(briefing, mark.briefed),
      skills !== mark.skills && skillsNote(this.opening.launch),
    ];
    const blocks = notes.flatMap((text): ContentBlock[] => (tells && text ? [{ type: 'text', text }] : []));
    const { ending, compaction } = await this.run([...this.blocksOf(input), ...blocks]);
    if (blocks.length > 0 && !compaction && ending.status === 'done') {
      mark.skills = skills;
      if (notes[0]) mark.briefed = hashParts(briefing);
    }
    this.repeats.end(ending);
    return ending;
  }

  async compact(instructions: string): Promise<Ending> {
    const { ending, compaction } = await this.run([
      { type: 'text', text: `/compact ${instructions}`.trim() },
    ]);
    if (ending.status !== 'done') return ending;
    if (compaction?.status === 'failed') return this.failed(new RpcError(0, compaction.error ?? ''));
    // An agent that reports no compaction has written its summary as an answer.
    if (!compaction) this.opening.report.notice('compaction', '');
    this.forgetNotes();
    return ending;
  }

  async steer(input: Input): Promise<boolean> {
    if (!this.turn || this.turn.aborted) return false;
    const params = {
      sessionId: this.conversation.id,
      prompt: this.blocksOf(input),
      // Or else a message that comes too late would start a turn that nobody follows.
      _meta: { steering: { idleBehavior: 'promptRequired' } },
    };
    const answer = await this.rpc.call('_session/steering', params).catch(() => undefined);
    const taken = ['injected', 'startedNewTurn'].includes(textAt(answer, 'outcome') ?? '');
    if (!taken) return false;
    this.transcript.endText();
    this.repeats.steered(input);
    return true;
  }

  abort(): void {
    if (!this.turn) return;
    this.turn.aborted = true;
    for (const sessionId of [this.conversation.id, ...this.transcript.runningSubagents()])
      this.rpc.notify('session/cancel', { sessionId });
  }

  update({ sessionId, update }: SessionNotification): void {
    const isOwn = sessionId === this.conversation.id;
    if (isOwn && this.takeState(update)) return;
    // Between turns there is only history being replayed, and the last words of what was aborted.
    if (this.turn && (isOwn || this.transcript.knows(sessionId))) this.transcript.take(sessionId, update);
  }

  async permit(
    request: RequestPermissionRequest,
    withdrawn: AbortSignal,
  ): Promise<RequestPermissionResponse> {
    const { sessionId, toolCall, options } = request;
    const { launch, report } = this.opening;
    const { turn } = this;
    if (!turn || turn.aborted) return CANCELLED;
    const tool = this.transcript.tool(sessionId, toolCall);
    let allow = false;
    if (isDisabled(launch, tool.name)) {
      report.notice('info', `The tool ${tool.name} was denied, since it is switched off for this project.`);
    } else if (!options.some(({ kind }) => kind === 'allow_once')) {
      const problem = `${this.agent.name} offered no way to allow ${tool.title} just once, so it was denied.`;
      report.notice('warning', `${problem} Allow it in the agent's own settings, or use a terminal session.`);
    } else if (readsSkill(launch, tool) || isHarmless(launch, tool)) allow = true;
    else {
      const question = { ...questionAbout(tool, toolCall), toolKey: toolKey(sessionId, toolCall.toolCallId) };
      allow = (await report.ask(question, withdrawn)).decision === 'allow';
    }
    if (turn.aborted || withdrawn.aborted) return CANCELLED;
    turn.denied = !allow;
    return choose(options, allow);
  }

  async elicit(request: CreateElicitationRequest, withdrawn: AbortSignal): Promise<object> {
    const { turn } = this;
    const answer =
      turn && (await fillIn(request, (question) => this.opening.report.ask(question, withdrawn)));
    return !answer || turn.aborted || withdrawn.aborted ? { action: 'cancel' } : answer;
  }

  /** A compaction may have dropped them, so they are given again. */
  private forgetNotes(): void {
    delete this.conversation.mark.skills;
    delete this.conversation.mark.briefed;
  }

  private blocksOf({ text, images }: Input): ContentBlock[] {
    const pictures = images.map(({ mediaType, base64 }) => ({ mimeType: mediaType, data: base64 }));
    return [{ type: 'text', text }, ...pictures.map((picture) => ({ type: 'image' as const, ...picture }))];
  }

  private async run(prompt: ContentBlock[]): Promise<{ ending: Ending } & Pick<Transcript, 'compaction'>> {
    const { id: sessionId, mark } = this.conversation;
    const turn: Turn = (this.turn = {});
    mark.prompted = true;
    const ending = await this.rpc.call<PromptResponse>('session/prompt', { sessionId, prompt }).then(
      (response) => this.endingOf(response, turn),
      (error: RpcError): Ending => (turn.aborted ? { status: 'aborted' } : this.failed(error)),
    );
    const { compaction } = this.transcript;
    if (compaction?.status === 'completed') this.forgetNotes();
    this.turn = undefined;
    this.transcript.endTurn(ending.status === 'failed');
    return { ending, compaction };
  }

  private endingOf(response: PromptResponse, turn: Turn): Ending {
    const { report } = this.opening;
    const { name, thoughtsUncounted } = this.agent;
    const tokens = tokensOf(response, thoughtsUncounted);
    if (tokens) report.used(tokens);
    if (turn.aborted) return { status: 'aborted' };
    if (turn.failure !== undefined) return this.failed(new RpcError(0, turn.failure));
    const problem = CUT_SHORT.get(response.stopReason);
    if (problem) return { status: 'failed', error: `${name} ${problem}.` };
    if (response.stopReason !== 'cancelled') return { status: 'done' };
    if (!turn.denied) return { status: 'aborted' };
    report.notice('info', `${name} stops when a request is denied. Tell it how to go on.`);
    return { status: 'done' };
  }

  private failed(error: RpcError): Ending {
    return { status: 'failed', error: explain(this.agent.name, error) };
  }

  private offerAbilities(): void {
    const { can, steers, compacts } = this.agent;
    this.opening.report.offers({
      abilities: {
        steer: steers,
        images: can.promptCapabilities?.image === true,
        fork: Boolean(can.sessionCapabilities?.fork),
        tree: false,
        compact: compacts ?? this.conversation.mark.compacts ?? false,
      },
    });
  }

  /** Takes an update that is about the conversation as a whole. False for one that makes a message. */
  private takeState(update: SessionUpdate): boolean {
    const { report } = this.opening;
    const { turn } = this;
    switch (update.sessionUpdate) {
      case 'available_commands_update': {
        const commands = update.availableCommands.map(({ name, description }) => ({ name, description }));
        this.conversation.mark.compacts = commands.some(({ name }) => name === 'compact');
        report.offers({ commands });
        this.offerAbilities();
        return true;
      }
      case 'config_option_update':
        this.settings.take(update.configOptions);
        return true;
      case 'usage_update': {
        const [usedTokens, sizeTokens] = [amountAt(update, 'used'), amountAt(update, 'size')];
        if (usedTokens && sizeTokens) report.context({ usedTokens, sizeTokens });
        // What is spent between turns is part of the next figure.
        const costUsd =
          turn && update.cost?.currency === 'USD' && this.cost.added(amountAt(update.cost, 'amount'));
        if (costUsd) report.used({ costUsd });
        return true;
      }
      case 'session_info_update': {
        const codex = dig(update._meta, 'codex');
        const status = textAt(codex, 'threadStatus', 'type');
        if (turn && status === 'systemError') turn.failure ??= '';
        if (turn && dig(codex, 'error', 'willRetry') === true) {
          const cause = textAt(codex, 'error', 'additionalDetails') ?? textAt(codex, 'error', 'message');
          this.transcript.endText(undefined, 'failed');
          report.notice('warning', `${this.agent.name} is trying again: ${cause}`);
        }
        return true;
      }
      case 'agent_message_chunk':
        if (turn?.failure === undefined) return false;
        turn.failure += textOf(update.content);
        return true;
      default:
        return false;
    }
  }
}
