// Where a message is written, and sent, queued or used to steer.
import { ArrowUp, Paperclip, Square, Zap } from 'lucide-react';
import { useEffect, useRef, useState, type MouseEvent, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { isTouch } from '@/app/client/device';
import { useAgent, useRead } from '@/app/client/queries';
import { Button, IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { attempt, showError } from '@/app/ui/toast';
import type { Session } from '@/lib/contracts/sessions';
import {
  addToDraft,
  enqueue,
  filesOf,
  setDraft,
  setDraftFiles,
  useDrafts,
} from '../../sessions/outbox/store';
import { QuickReplies } from '../../sessions/thumb/quick-replies';
import { useChat, useOpenChat } from '../state/context';
import { attach, DraftFiles, useIsUploading } from './attachments';
import { compactionIn } from './completion';
import { PromptField } from './prompt-field';
import { Meter, Pickers } from './settings';

const ROUND =
  'flex size-control shrink-0 items-center justify-center rounded-full transition-colors focus-visible:outline-offset-2';

/** A press that moved the focus would close the keyboard, and the suggestions. */
function keepFocus(event: MouseEvent): void {
  if (!(event.target as Element).closest('textarea, select')) event.preventDefault();
}

export function Composer({ session, active }: { session: Session; active: boolean }): ReactNode {
  const { id, canManage, follower } = useOpenChat();
  const chat = useChat(id);
  const standing = useRead(
    'standing.get',
    { id: session.standingId ?? '' },
    { enabled: !!session.standingId },
  );
  const agent = useAgent(session.agent, session.nodeId);
  const agentName = (standing.data ?? agent)?.name ?? 'the agent';
  const field = useRef<HTMLTextAreaElement>(null);
  const picker = useRef<HTMLInputElement>(null);
  const [showsReplies, setShowsReplies] = useState(false);
  const text = useDrafts(({ drafts }) => drafts[id] ?? '');
  const files = useDrafts((state) => filesOf(state, id));
  const uploading = useIsUploading(id);
  const { busy = false, offers } = chat ?? {};
  const steers = busy && !!offers?.abilities.steer;
  const hasContent = text.trim() !== '' || files.length > 0;

  useEffect(() => {
    // A press on a card also makes its pane the active one, and must keep what it has focused.
    const isInPane = field.current?.closest('section')?.contains(document.activeElement);
    if (active && !isTouch() && !isInPane) field.current?.focus();
  }, [active]);

  function send(message: string, more: Parameters<typeof enqueue>[2]): boolean {
    try {
      enqueue(id, message, more);
    } catch (error) {
      showError(error);
      return false;
    }
    follower.open();
    setShowsReplies(false);
    return true;
  }

  function compact(instructions: string): void {
    setDraft(id, '');
    follower.open();
    change('chats.compact', { id, instructions: instructions || undefined }).catch((error: unknown) => {
      addToDraft(id, text, '\n');
      showError(error);
    });
  }

  function submit(queue: boolean): void {
    if (!hasContent || uploading) return;
    if (isTouch() && document.activeElement === field.current) {
      // A keyboard that still holds a word would put it back into the empty box.
      field.current?.blur();
      field.current?.focus();
    }
    const instructions = offers?.abilities.compact ? compactionIn(text.trim()) : undefined;
    if (instructions !== undefined) return compact(instructions);
    const message = text.trimEnd() || files.map(({ name }) => name).join(', ');
    if (!send(message, { mode: queue ? 'followUp' : 'steer', attachments: files })) return;
    setDraft(id, '');
    setDraftFiles(id, []);
  }

  const abort = (): void => attempt(change('chats.abort', { id }));
  const sendLabel = steers ? 'Steer' : busy ? 'Queue' : 'Send';
  return (
    <div
      onMouseDown={keepFocus}
      className="relative rounded-2xl border border-line-strong bg-raised shadow-card transition-colors has-[textarea:focus]:border-accent-ink/60"
    >
      <DraftFiles id={id} />
      <PromptField
        {...{ field, text, offers, submit }}
        placeholder={
          steers
            ? `Steer ${agentName}, or queue a follow-up`
            : busy
              ? 'Queue a follow-up'
              : `Message ${agentName}`
        }
        abort={busy ? abort : undefined}
        attach={(pasted) => attach(id, pasted, offers)}
      />
      <div className="flex items-center p-1.5 pt-0.5">
        <IconButton icon={Paperclip} label="Attach files" onClick={() => picker.current?.click()} />
        <input
          ref={picker}
          hidden
          type="file"
          multiple
          onChange={({ target }) => {
            attach(id, [...(target.files ?? [])], offers);
            target.value = '';
          }}
        />
        {chat && (
          <div
            className={classes('flex min-w-0 flex-1 justify-between', busy && hasContent && '@max-lg:hidden')}
          >
            <div className="flex min-w-0">{canManage && <Pickers chat={chat} />}</div>
            <Meter chat={chat} />
          </div>
        )}
        <div className="ml-auto flex items-center gap-1.5 pl-1">
          {steers && hasContent && (
            <Button
              title="Send once this turn has ended (Alt+Enter)"
              disabled={uploading}
              onClick={() => submit(true)}
              className="rounded-full!"
            >
              Queue
            </Button>
          )}
          {busy && hasContent && (
            <Button
              variant="primary"
              disabled={uploading}
              onClick={() => submit(!steers)}
              className="rounded-full!"
            >
              {sendLabel}
            </Button>
          )}
          {busy && (
            <button
              type="button"
              aria-label="Stop"
              title="Stop (Esc)"
              onClick={abort}
              className={`${ROUND} bg-ink text-surface hover:opacity-85`}
            >
              <Square className="size-3 fill-current" />
            </button>
          )}
          {!busy && !hasContent && isTouch() ? (
            <IconButton
              icon={Zap}
              label="Quick replies"
              aria-expanded={showsReplies}
              onClick={() => setShowsReplies(!showsReplies)}
            />
          ) : (
            !busy && (
              <button
                type="button"
                aria-label={sendLabel}
                disabled={!hasContent || uploading}
                onClick={() => submit(false)}
                className={`${ROUND} bg-accent text-white enabled:hover:brightness-110 disabled:bg-hover disabled:text-muted`}
              >
                <ArrowUp className="stroke-[2.25]" />
              </button>
            )
          )}
        </div>
      </div>
      {isTouch() && (
        <QuickReplies open={showsReplies && !busy && !hasContent} send={(reply) => send(reply, {})} />
      )}
    </div>
  );
}
