// A tool call: what it is, how it went, and its diff, output or subagent.
import {
  Ban,
  Bot,
  ChevronRight,
  CircleX,
  FilePen,
  FileText,
  Globe,
  LoaderCircle,
  Search,
  ShieldCheck,
  SquareTerminal,
  Wrench,
  type LucideIcon,
} from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import type { ApprovalRequest, Message, ToolCall, ToolKind } from '@/lib/contracts/messages';
import { count } from '@/lib/format';
import { visibleLines } from '../../review/visible-text';
import { DiffSize } from '../../workspaces/workspace-facts';
import { useText } from '../state/context';
import { sizeOf, ToolDiff, useEdits } from './tool-diff';

const KINDS: Record<ToolKind, { icon: LucideIcon; label?: string }> = {
  read: { icon: FileText, label: 'Read' },
  search: { icon: Search, label: 'Search' },
  edit: { icon: FilePen, label: 'Edit' },
  command: { icon: SquareTerminal, label: 'Run' },
  fetch: { icon: Globe, label: 'Fetch' },
  agent: { icon: Bot, label: 'Subagent' },
  other: { icon: Wrench },
};
const GLIMPSE_LINES = 5;
const TEXT = 'px-3 py-2 font-mono text-xs leading-5 wrap-anywhere whitespace-pre-wrap';

/** Programs colour their output, and redraw a line of progress, even where nothing can show that. */
function plain(output: string): string {
  return output
    .replace(/\x1b\[[0-?]*[ -/]*[@-~]/g, '')
    .split(/\r*\n/)
    .map((line) => line.split('\r').findLast(Boolean) ?? '')
    .join('\n')
    .trimEnd();
}

function Output({ message, whole }: { message: Message; whole: boolean }): ReactNode {
  const output = plain(useText(message));
  if (!output) return null;
  if (whole) {
    // Reversed, it starts at its end and stays there while it grows.
    const order = message.tool?.kind === 'command' ? 'flex-col-reverse' : 'flex-col';
    return (
      <div tabIndex={0} className={classes('flex max-h-96 overflow-y-auto border-t bg-sunken', order)}>
        <pre className={TEXT}>{output}</pre>
      </div>
    );
  }
  return (
    <div className="border-t bg-sunken py-2">
      <div className="flex max-h-25 flex-col-reverse overflow-hidden">
        <pre className={classes(TEXT, 'py-0! text-muted')}>
          {output.split('\n').slice(-GLIMPSE_LINES).join('\n')}
        </pre>
      </div>
    </div>
  );
}

export function ToolInput({ text }: { text: string }): ReactNode {
  return (
    <pre tabIndex={0} className={classes(TEXT, 'max-h-72 overflow-y-auto border-t bg-sunken')}>
      {visibleLines(text)}
    </pre>
  );
}

function Outcome({ status, approval }: { status: Message['status']; approval?: ApprovalRequest }): ReactNode {
  const by = approval?.decidedBy ? ` by ${approval.decidedBy}` : '';
  const mark = (Icon: LucideIcon, label: string, look?: string): ReactNode => (
    <span role="img" aria-label={label} title={label}>
      <Icon className={classes('size-3.5', look)} />
    </span>
  );
  if (approval?.decision === 'deny') return <span className="shrink-0 text-danger">Denied{by}</span>;
  return (
    <>
      {approval?.decision === 'allow' && mark(ShieldCheck, `Allowed${by}`)}
      {status === 'running' && mark(LoaderCircle, 'Running', 'animate-spin text-accent-ink')}
      {status === 'failed' && mark(CircleX, 'Failed', 'text-danger')}
      {status === 'cancelled' && mark(Ban, 'Stopped')}
    </>
  );
}

interface ToolCardProps {
  message: Message;
  tool: ToolCall;
  approval?: ApprovalRequest;
  /** A subagent's messages, and how many they are. */
  steps: number;
  children?: ReactNode;
  startsOpen: boolean;
}

export function ToolCard({ message, tool, approval, steps, children, startsOpen }: ToolCardProps): ReactNode {
  const { status } = message;
  const { icon: Icon, label = tool.name.replace(/^mcp__(.+?)__/, '$1: ') } = KINDS[tool.kind];
  const edits = useEdits(tool.diffs);
  const [chosen, choose] = useState<boolean | undefined>(startsOpen || undefined);
  const wentWrong = status === 'failed' || status === 'cancelled';
  const open = chosen ?? ((edits.length > 0 && !wentWrong) || (steps > 0 && status === 'running'));
  const glimpses = status === 'failed' || status === 'running' || tool.kind === 'command';
  // Some agents start a title with the verb.
  const title = tool.title.replace(/^\S+ /, (verb) =>
    verb.toLowerCase() === `${label} `.toLowerCase() ? '' : verb,
  );

  return (
    <div role="group" aria-label={`${label} ${title}`} className="overflow-hidden rounded-lg border text-sm">
      <button
        type="button"
        aria-expanded={open}
        onClick={() => choose(!open)}
        className="flex h-control w-full items-center gap-2 rounded-[7px] px-3 text-left text-xs text-muted hover:bg-hover"
      >
        <Icon className="size-3.5" />
        <span className="max-w-1/2 shrink-0 truncate font-medium text-ink">{label}</span>
        <span className={classes('min-w-0 flex-1 truncate', tool.kind !== 'agent' && 'font-mono')}>
          {title !== label && title !== tool.name && visibleLines(title)}
        </span>
        {steps > 0 && <span className="shrink-0">{count(steps, 'step')}</span>}
        {!wentWrong && <DiffSize diff={sizeOf(edits)} />}
        <Outcome status={status} approval={approval} />
        <ChevronRight className={classes('size-3.5 transition-transform', open && 'rotate-90')} />
      </button>
      {open && edits.length === 0 && tool.input && chosen && <ToolInput text={tool.input} />}
      {open && <ToolDiff edits={edits} title={tool.title} />}
      {open && steps > 0 && <div className="grid grid-cols-1 gap-2 border-t p-3">{children}</div>}
      {(open ? edits.length === 0 || wentWrong : glimpses) && <Output message={message} whole={open} />}
    </div>
  );
}
