// What stands beside the answers: thoughts, plans and notices.
import {
  Brain,
  ChevronRight,
  Circle,
  CircleCheck,
  CircleDotDashed,
  FoldVertical,
  RotateCw,
  type LucideIcon,
} from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { classes } from '@/app/ui/classes';
import { Note } from '@/app/ui/states';
import { WithCode } from '@/app/ui/text';
import { WorkButton } from '@/app/ui/work-button';
import type { Message, PlanStep } from '@/lib/contracts/messages';
import { Markdown } from '../markdown/markdown';
import { useChat, useOpenChat, useText } from '../state/context';

/** Enough for one line of any pane. */
const GLIMPSE_CHARS = 200;

interface FoldedProps {
  icon: LucideIcon;
  title: string;
  message: Message;
  startsOpen: boolean;
}

function Folded({ icon: Icon, title, message, startsOpen }: FoldedProps): ReactNode {
  const [open, setOpen] = useState(startsOpen);
  const text = useText(message);
  const running = message.status === 'running';
  const glimpse = running
    ? text.trimEnd().slice(text.trimEnd().lastIndexOf('\n') + 1)
    : text.trimStart().replace(/^#+ .*\n+(?=\S)/, '');
  return (
    <div className="text-sm text-muted">
      <button
        type="button"
        aria-expanded={open}
        onClick={() => setOpen(!open)}
        className="-my-1 flex h-control max-w-full items-center gap-2 rounded-md text-left hover:text-ink"
      >
        <Icon className={classes('size-3.5', running && 'animate-pulse')} />
        <span className="shrink-0 font-medium">{title}</span>
        {!open && (
          <span aria-hidden className="truncate">
            {glimpse
              .slice(0, GLIMPSE_CHARS)
              .split('\n')[0]
              ?.replace(/\*\*|`|^#+ /g, '')}
          </span>
        )}
        <ChevronRight className={classes('size-3.5 transition-transform', open && 'rotate-90')} />
      </button>
      {open && <Markdown text={text} className="mt-1.5 ml-1.5 border-l pl-4" />}
    </div>
  );
}

export function Thinking(props: Pick<FoldedProps, 'message' | 'startsOpen'>): ReactNode {
  return (
    <Folded {...props} icon={Brain} title={props.message.status === 'running' ? 'Thinking' : 'Thought'} />
  );
}

const STEPS: Record<PlanStep['status'], { icon: LucideIcon; label: string; look: string }> = {
  pending: { icon: Circle, label: 'To do', look: 'text-muted' },
  running: { icon: CircleDotDashed, label: 'Under way', look: 'text-accent-ink' },
  done: { icon: CircleCheck, label: 'Done', look: 'text-good' },
};

export function Plan({ steps }: { steps: PlanStep[] }): ReactNode {
  return (
    <div role="group" aria-label="Plan" className="rounded-lg border px-3 py-2 text-sm">
      <p className="mb-1 flex justify-between text-xs leading-5">
        <span className="font-medium">Plan</span>
        <span className="text-muted tabular-nums">
          {steps.filter(({ status }) => status === 'done').length} of {steps.length} done
        </span>
      </p>
      <ol className="grid grid-cols-1 gap-1">
        {steps.map(({ text, status }, index) => {
          const { icon: Icon, label, look } = STEPS[status];
          return (
            <li
              key={index}
              className={classes('flex gap-2 wrap-anywhere', status === 'done' && 'text-muted')}
            >
              <span role="img" aria-label={label} className="mt-[3px]">
                <Icon className={classes('size-3.5', look)} />
              </span>
              {text}
            </li>
          );
        })}
      </ol>
    </div>
  );
}

export function RetryButton({ label = 'Retry' }: { label?: string }): ReactNode {
  const { id, canWrite } = useOpenChat();
  const chat = useChat(id);
  if (!canWrite || !chat?.canRetry || chat.busy || chat.paused) return null;
  return (
    <WorkButton icon={RotateCw} work={() => change('chats.retry', { id })}>
      {label}
    </WorkButton>
  );
}

export function Failure({ text, isLast }: { text: string; isLast: boolean }): ReactNode {
  return (
    <div className="text-sm">
      <Note tone="error" actions={isLast && <RetryButton />}>
        <p className="whitespace-pre-wrap">
          <WithCode text={text} />
        </p>
      </Note>
    </div>
  );
}

export function Notice({
  isLastError,
  ...props
}: Pick<FoldedProps, 'message' | 'startsOpen'> & { isLastError: boolean }): ReactNode {
  const { notice, text, status } = props.message;
  if (notice === 'error') return <Failure text={text} isLast={isLastError} />;
  if (notice === 'compaction')
    return (
      <Folded {...props} icon={FoldVertical} title={status === 'running' ? 'Compacting' : 'Compacted'} />
    );
  return (
    <div className="text-sm">
      <Note tone={notice}>
        <p className="whitespace-pre-wrap">
          <WithCode text={text} />
        </p>
      </Note>
    </div>
  );
}
