// An agent's request for leave, or its question, with the means to answer.
import { useMutation } from '@tanstack/react-query';
import { MessageCircleQuestionMark, ShieldQuestionMark } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useAgent, useSession } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { Input } from '@/app/ui/fields';
import { showError } from '@/app/ui/toast';
import type { ApprovalRequest, Message, ToolCall } from '@/lib/contracts/messages';
import { LIMITS } from '@/lib/limits';
import { visibleLines } from '../../review/visible-text';
import { useOpenChat } from '../state/context';
import { isPending } from '../state/rows';
import { ToolInput } from './tool-card';
import { ToolDiff, useEdits } from './tool-diff';

const HEADINGS = { command: 'Run this command?', edit: 'Make this edit?', tool: 'Use this tool?' };

function Answers({ message, request }: { message: Message; request: ApprovalRequest }): ReactNode {
  const { id, sessionId } = message;
  // The Agent Client Protocol has no place for the reason of a refusal.
  const hearsReason = useAgent(useSession(sessionId).session?.agent ?? null)?.chat?.protocol === 'pi';
  const { kind, options, takesText } = request;
  const [text, setText] = useState('');
  const { mutate: decide, isPending: busy } = useMutation({
    mutationFn: ([decision, answer]: ['allow' | 'deny', string?]) =>
      change('approvals.decide', { id, decision, answer: answer || undefined }),
    onError: showError,
  });
  const isQuestion = kind === 'question';
  const isYesOrNo = !takesText && options.length === 0;
  const [yes, no] = isQuestion ? ['Yes', isYesOrNo ? 'No' : 'Skip'] : ['Allow', 'Deny'];
  const typed = text.trim();

  return (
    <fieldset disabled={busy} className="flex min-w-0 flex-wrap justify-end gap-2 border-t p-2">
      {options.map((option, index) => (
        <button
          key={index}
          type="button"
          onClick={() => decide(['allow', option])}
          className="min-h-control w-full rounded-md border border-line-strong bg-raised px-3 py-1 text-left wrap-anywhere hover:bg-hover"
        >
          {option}
        </button>
      ))}
      {(isQuestion ? takesText : hearsReason) && (
        <Input
          aria-label={isQuestion ? 'Your answer' : 'Reason for denying'}
          placeholder={isQuestion ? 'Your answer' : 'Or say what to do instead'}
          maxLength={LIMITS.commentChars}
          value={text}
          onChange={(event) => setText(event.target.value)}
          onKeyDown={({ key, nativeEvent }) => {
            if (key === 'Enter' && typed && !nativeEvent.isComposing)
              decide([isQuestion ? 'allow' : 'deny', typed]);
          }}
          className="grow basis-full @md:basis-0"
        />
      )}
      <Button
        variant={options.length > 0 ? 'ghost' : undefined}
        onClick={() => decide(['deny', isQuestion ? '' : typed])}
        className="min-w-20 @max-md:grow"
      >
        {no}
      </Button>
      {(isYesOrNo || takesText) && (
        <Button
          variant="primary"
          disabled={takesText && !typed}
          onClick={() => decide(['allow', takesText ? typed : ''])}
          className="min-w-20 @max-md:grow"
        >
          {takesText ? 'Answer' : yes}
        </Button>
      )}
    </fieldset>
  );
}

function outcomeOf({ kind, decision, answer, decidedBy, options, takesText }: ApprovalRequest): string {
  if (!decision) return 'Not answered before the turn ended';
  const by = decidedBy ? ` by ${decidedBy}` : '';
  if (kind !== 'question')
    return `${decision === 'allow' ? 'Allowed' : 'Denied'}${by}${answer ? `: ${answer}` : ''}`;
  if (decision === 'deny' && (takesText || options.length > 0)) return `Skipped${by}`;
  return `Answered${by}: ${answer ?? (decision === 'allow' ? 'Yes' : 'No')}`;
}

interface ApprovalCardProps {
  message: Message;
  request: ApprovalRequest;
  tool?: ToolCall;
}

export function ApprovalCard({ message, request, tool }: ApprovalCardProps): ReactNode {
  const { kind, title, detail } = request;
  const pending = isPending(message);
  const mayDecide = useOpenChat().canWrite;
  const edits = useEdits(tool?.diffs);
  const Icon = kind === 'question' ? MessageCircleQuestionMark : ShieldQuestionMark;
  const input = kind === 'question' || edits.length > 0 ? '' : tool?.input || detail || title;
  const note = kind === 'question' ? detail : kind === 'command' && input ? '' : (tool?.title ?? title);

  return (
    <div
      role="group"
      aria-label={kind === 'question' ? 'Question' : 'Approval'}
      className={classes(
        'overflow-hidden rounded-lg border text-sm',
        pending && 'border-attention-fill/60 shadow-card',
      )}
    >
      <div className={classes('flex gap-2 px-3 py-2', pending && 'bg-attention-fill/10')}>
        <Icon className={classes('mt-0.5', pending ? 'text-attention' : 'text-muted')} />
        <div className="min-w-0 wrap-anywhere whitespace-pre-wrap">
          <p role={pending ? 'alert' : undefined} className="font-medium">
            {kind === 'question' ? title : HEADINGS[kind]}
          </p>
          {note && (
            <p className={classes('text-muted', kind === 'edit' && 'font-mono text-xs')}>
              {visibleLines(note)}
            </p>
          )}
        </div>
      </div>
      {input && <ToolInput text={input} />}
      <ToolDiff edits={edits} title={note} />
      {pending && mayDecide ? (
        <Answers message={message} request={request} />
      ) : (
        <p className="border-t px-3 py-1.5 text-xs wrap-anywhere text-muted">
          {pending ? 'Waiting for someone who may answer' : outcomeOf(request)}
        </p>
      )}
    </div>
  );
}
