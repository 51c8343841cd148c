// Under the text box: this chat's model and thinking level, and how full and costly it is.
import { Brain, ChevronDown, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { useAgent, useSession } from '@/app/client/queries';
import { classes } from '@/app/ui/classes';
import { attempt } from '@/app/ui/toast';
import type { Chat, Offers } from '@/lib/contracts/chats';
import { openBudget } from '../budget-dialog';
import { costOfChat, tokensOf } from '../figures';
import { useOpenChat } from '../state/context';

const QUIET =
  'flex h-control items-center gap-1.5 rounded-md px-2 text-xs text-muted hover:bg-hover hover:text-ink';
/** From here on, it is time to compact. */
const NEARLY_FULL_PERCENT = 85;

interface PickerProps {
  label: string;
  icon?: LucideIcon;
  choices: Offers['models'];
  /** What was chosen for this chat, and what the agent says that it uses. */
  chosen: string | null;
  inUse: string | null;
  choose: (id: string | null) => Promise<unknown>;
}

/** The browser's own list, behind a label that is only as wide as the choice. */
function Picker({ label, icon: Icon, choices, chosen, inUse, choose }: PickerProps): ReactNode {
  if (choices.length === 0) return null;
  const current = chosen ?? inUse;
  return (
    <span className={classes(QUIET, 'relative min-w-11 outline-accent-ink has-focus-visible:outline-2')}>
      {Icon && <Icon className="size-3.5" />}
      <span aria-hidden className={classes('truncate', Icon && '@max-md:hidden')}>
        {choices.find(({ id }) => id === current)?.name ?? current ?? 'Default'}
      </span>
      <ChevronDown className="size-3" />
      <select
        aria-label={label}
        title={label}
        value={chosen ?? ''}
        onChange={({ target }) => attempt(choose(target.value || null))}
        className="absolute inset-0 size-full bg-raised text-ink opacity-0"
      >
        <option value="">Default</option>
        {chosen && !choices.some(({ id }) => id === chosen) && <option value={chosen}>{chosen}</option>}
        {choices.map(({ id, name }) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </select>
    </span>
  );
}

export function Pickers({ chat }: { chat: Chat }): ReactNode {
  const { sessionId: id, offers, model, thinking, lastTurnId } = chat;
  const { session } = useSession(id);
  const isPi = useAgent(session?.agent ?? null, session?.nodeId)?.chat?.protocol === 'pi';

  async function choose(setting: 'model' | 'thinking', value: string | null): Promise<void> {
    await change('chats.update', { id, [setting]: value });
    // Given none, pi takes the one in its record of the chat.
    if (value || !isPi || !lastTurnId || (await api.call('providers.defaults', {}))[setting]) return;
    toast(`This chat keeps its last ${setting === 'model' ? 'model' : 'thinking level'}.`, {
      description: 'No default is set under Providers.',
      position: 'top-center',
    });
  }

  if (!offers) return null;
  return (
    <>
      <Picker
        label="Model"
        choices={offers.models}
        chosen={model}
        inUse={offers.model}
        choose={(value) => choose('model', value)}
      />
      {offers.thinkingLevels.length > 1 && (
        <Picker
          label="Thinking level"
          icon={Brain}
          choices={offers.thinkingLevels}
          chosen={thinking}
          inUse={offers.thinking}
          choose={(value) => choose('thinking', value)}
        />
      )}
    </>
  );
}

export function Meter({ chat }: { chat: Chat }): ReactNode {
  const open = useOpenChat();
  const { context, usage, turnsWithoutCost } = chat;
  if (!context && tokensOf(usage) + turnsWithoutCost === 0) return null;
  const percent = context?.sizeTokens
    ? Math.min(Math.round((100 * context.usedTokens) / context.sizeTokens), 100)
    : undefined;
  const words = [percent !== undefined && `Context ${percent}% full`, costOfChat(chat)]
    .filter(Boolean)
    .join(', ');
  return (
    <button
      type="button"
      aria-label={`Usage and budget: ${words}`}
      title={words}
      onClick={() => openBudget(open)}
      className={classes(QUIET, 'shrink-0 tabular-nums')}
    >
      {percent !== undefined && (
        <>
          <svg viewBox="0 0 16 16" fill="none" strokeWidth={2.5} className="size-3.5 -rotate-90">
            <circle cx={8} cy={8} r={6.5} className="stroke-line-strong" />
            <circle
              cx={8}
              cy={8}
              r={6.5}
              pathLength={100}
              strokeDasharray={`${percent} 100`}
              className={percent < NEARLY_FULL_PERCENT ? 'stroke-accent-ink' : 'stroke-danger'}
            />
          </svg>
          {percent}%
        </>
      )}
      <span className={classes(percent !== undefined && "before:mr-1.5 before:content-['·'] @max-lg:hidden")}>
        {costOfChat(chat)}
      </span>
    </button>
  );
}
