// The mode, model and thinking level of one conversation.
import type { SessionConfigOption, SetSessionConfigOptionResponse } from '@agentclientprotocol/sdk/unstable';
import { someOf } from '@/lib/format';
import type { Opening } from '../driver';
import type { Agent } from './agent';
import type { Conversation } from './conversation';
import { needsLogin } from './failures';
import { type Rpc, RpcError } from './rpc';

const CATEGORIES = { mode: 'mode', model: 'model', thinking: 'thought_level' } as const;
type Name = keyof typeof CATEGORIES;

interface Setting {
  current: string;
  choices: { id: string; name: string }[];
  /** The method and parameters that change it. */
  change(value: string): [string, object];
}

/** From before config options. Gemini has nothing newer. */
interface OlderModels {
  models?: { currentModelId: string; availableModels: { modelId: string; name: string }[] };
}

export class Settings {
  private readonly known: Partial<Record<Name, Setting>> = {};

  constructor(
    private readonly rpc: Rpc,
    private readonly agent: Agent,
    private readonly conversation: Conversation,
    private readonly opening: Opening,
  ) {
    const { modes, models, configOptions } = conversation.opened as Conversation['opened'] & OlderModels;
    if (modes) {
      this.known.mode = {
        current: modes.currentModeId,
        choices: modes.availableModes,
        change: (modeId) => ['session/set_mode', { modeId }],
      };
    }
    if (models) {
      this.known.model = {
        current: models.currentModelId,
        choices: models.availableModels.map(({ modelId, name }) => ({ id: modelId, name })),
        change: (modelId) => ['session/set_model', { modelId }],
      };
    }
    this.take(configOptions);
  }

  /** A list of options is always whole. */
  take(options: SessionConfigOption[] | null | undefined): void {
    if (options) delete this.known.thinking;
    for (const name of Object.keys(CATEGORIES) as Name[]) {
      const option = options?.find(({ category, id }) => (category ?? id) === CATEGORIES[name]);
      if (option?.type !== 'select') continue;
      this.known[name] = {
        current: option.currentValue,
        choices: option.options
          .flatMap((entry) => ('group' in entry ? entry.options : [entry]))
          .map((choice) => ({ id: choice.value, name: choice.name })),
        change: (value) => ['session/set_config_option', { configId: option.id, value }],
      };
    }
    const { model, thinking } = this.known;
    this.opening.report.offers({
      model: model?.current ?? null,
      models: model?.choices ?? [],
      thinking: thinking?.current ?? null,
      thinkingLevels: thinking?.choices ?? [],
    });
  }

  /** The model comes first, since it decides which levels and modes there are. */
  async apply(): Promise<void> {
    const { launch, report } = this.opening;
    const agent = this.agent.name;
    if (!(await this.choose('model'))) {
      const way = this.known.model ? `Choose one of ${this.list('model')}` : 'Choose the default';
      throw new Error(`${agent} has no model called ${launch.model}. ${way}, and retry.`);
    }
    if (!(await this.choose('thinking'))) {
      const way = this.known.thinking ? `Choose one of ${this.list('thinking')}.` : 'Choose the default.';
      report.notice('warning', `${agent} has no thinking level ${launch.thinking} for this model. ${way}`);
    }
    if (!launch.askModes.length) return;
    const mode = launch.askModes.find((wanted) => this.known.mode?.choices.some(({ id }) => id === wanted));
    if (mode && (await this.set('mode', mode))) return;
    throw new Error(
      `${agent} would not take the mode ${launch.askModes.join(' or ')}, and so might act without asking. ` +
        `Set chatAskModes in agents.toml to one of its modes (${this.list('mode') || 'it has none'}), or to [].`,
    );
  }

  private list(name: Name): string {
    return someOf(this.known[name]?.choices.map(({ id }) => id) ?? []);
  }

  /** An agent keeps a choice with its conversation, so going back to the default is a change too. */
  private async choose(name: 'model' | 'thinking'): Promise<boolean> {
    const replaced = (this.conversation.mark.replaced ??= {});
    const wanted = this.opening.launch[name];
    const original = replaced[name] ?? this.known[name]?.current;
    replaced[name] = wanted ? original : undefined;
    if (wanted) return this.set(name, wanted);
    if (original) await this.set(name, original);
    return true;
  }

  /** The agent is the judge: it may know more names than it lists. */
  private async set(name: Name, value: string): Promise<boolean> {
    const setting = this.known[name];
    if (!setting || setting.current === value) return setting !== undefined;
    const [method, params] = setting.change(value);
    try {
      const { configOptions } = await this.rpc.call<Partial<SetSessionConfigOptionResponse>>(method, {
        sessionId: this.conversation.id,
        ...params,
      });
      setting.current = value;
      this.take(configOptions);
      return true;
    } catch (error) {
      const isListed = name === 'model' && setting.choices.some(({ id }) => id === value);
      if (!(error instanceof RpcError) || needsLogin(error) || isListed) throw error;
      return false;
    }
  }
}
