// The line that ends a turn: what it changed, what it took, and the ways on from there.
import { Copy, FileDiff, GitFork, Pencil, Undo2 } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import { toast } from 'sonner';
import { Button } from '@/app/ui/button';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { copyAndTell } from '@/app/ui/text';
import { attempt } from '@/app/ui/toast';
import type { Message, Turn } from '@/lib/contracts/messages';
import { count } from '@/lib/format';
import { useOpenSession } from '../../sessions/session-link';
import { showSide } from '../../sessions/side/side-tabs';
import { DiffSize } from '../../workspaces/workspace-facts';
import { formatCost, formatDuration, formatTokens, tokensOf } from '../figures';
import { canFork, canMove, editAndBranch, fork, move } from '../history/moves';
import { useChat, useOpenChat } from '../state/context';
import { Failure } from './asides';

function TurnMenu({ turn, prompt }: Pick<TurnLineProps, 'turn' | 'prompt'>): ReactNode {
  const { id, canManage, follower } = useOpenChat();
  const openSession = useOpenSession();
  const chat = useChat(id);

  function copy(): void {
    const answers = (follower.store.getState().thread?.messages ?? []).filter(
      ({ turnId, role, parentId }) => turnId === turn.id && role === 'assistant' && !parentId,
    );
    if (answers.length === 0) toast('This turn has no answer to copy.');
    else copyAndTell(answers.map(({ text }) => text).join('\n\n'));
  }

  const ways: MenuItem[] = [];
  if (canManage && chat && canFork(chat, turn.id))
    ways.push({
      title: 'Fork from here',
      icon: GitFork,
      run: () => attempt(fork(id, turn.id).then(openSession)),
    });
  if (canManage && chat && canMove(chat)) {
    const back = (): void => attempt(move(id, turn.id).then(() => follower.open()));
    if (chat.lastTurnId !== turn.id) ways.push({ title: 'Go on from here', icon: Undo2, run: back });
    if (prompt)
      ways.push({
        title: 'Edit the prompt, as a new branch',
        icon: Pencil,
        run: () => attempt(editAndBranch(prompt, turn).then(() => follower.open())),
      });
  }
  return <Menu label="Turn actions" groups={[[{ title: 'Copy the answer', icon: Copy, run: copy }], ways]} />;
}

function Figures({ turn: { status, usage, durationMs, model } }: { turn: Turn }): ReactNode {
  const parts = [
    status === 'aborted' && 'Stopped',
    durationMs !== null && formatDuration(durationMs),
    usage && `${formatTokens(tokensOf(usage))} tokens`,
    usage && usage.costUsd !== null ? formatCost(usage.costUsd) : 'cost unknown',
  ];
  const details = usage && [
    `${count(usage.inputTokens, 'token')} in, ${usage.outputTokens.toLocaleString('en')} out`,
    `Cache: ${usage.cacheReadTokens.toLocaleString('en')} read, ${usage.cacheWriteTokens.toLocaleString('en')} written`,
  ];
  return (
    <span title={[model, ...(details ?? [])].filter(Boolean).join('\n')} className="tabular-nums">
      {parts.filter(Boolean).join(' · ')}
    </span>
  );
}

interface TurnLineProps {
  turn: Turn;
  prompt?: Message;
  /** No notice has told its error. */
  untold: boolean;
  isLastError: boolean;
}

export const TurnLine = memo(function TurnLine({
  turn,
  prompt,
  untold,
  isLastError,
}: TurnLineProps): ReactNode {
  const { workspaceId } = useOpenChat();
  const { changes } = turn;
  return (
    <div data-role="turn" className="grid grid-cols-1 gap-2">
      {untold && <Failure text={turn.error ?? 'The turn failed.'} isLast={isLastError} />}
      <div className="-mt-1 flex flex-wrap items-center gap-x-3 text-xs text-muted">
        {workspaceId && changes && changes.files > 0 && (
          <Button
            icon={FileDiff}
            onClick={() =>
              showSide('changes', { workspaceId, scope: 'checkpoint', ref: changes.checkpointId })
            }
            className="text-ink [&_svg]:size-3.5"
          >
            {count(changes.files, 'file')} changed <DiffSize diff={changes} />
          </Button>
        )}
        <span className="flex items-center gap-1">
          <Figures turn={turn} />
          <TurnMenu turn={turn} prompt={prompt} />
        </span>
      </div>
    </div>
  );
});
