// A task's first tab: how it stands, its gates, what its agent said and what was asked.
import type { ReactNode } from 'react';
import { classes } from '@/app/ui/classes';
import { Section } from '@/app/ui/page-frame';
import type { Task } from '@/lib/contracts/tasks';
import { commandLineOf } from '../command-line';
import { LastLine } from '../last-line';
import { Details } from './details';
import { Gates } from './gates';
import { Markdown } from './lazy-parts';
import { Standing } from './standing';

const WORDS = 'rounded-lg border bg-sunken px-3.5 py-2.5 wrap-anywhere whitespace-pre-wrap';

export function Overview({ task }: { task: Task }): ReactNode {
  const { reply, command, followUps } = task;
  const replyTitle = task.isDraft ? 'Draft' : task.stage === 'planning' ? 'Proposed plan' : 'Reply';
  return (
    <div className="grid grid-cols-1 gap-x-10 gap-y-6 xl:grid-cols-[minmax(0,1fr)_18rem]">
      <div className="grid grid-cols-1 content-start gap-6">
        <Standing task={task} />
        {task.status === 'running' && !task.unreachable && <LastLine task={task} />}
        <Gates task={task} />
        {reply && (
          <Section title={replyTitle}>
            <Markdown text={reply} className="card px-4 py-3" />
          </Section>
        )}
        {followUps.length > 0 && (
          <Section title="Follow-ups that wait" count={followUps.length}>
            {followUps.map((text, index) => (
              <p key={index} className={WORDS}>
                {text}
              </p>
            ))}
          </Section>
        )}
        <Section title={command ? 'Command' : 'Prompt'}>
          <p
            tabIndex={0}
            className={classes(WORDS, 'max-h-80 overflow-y-auto', command && 'font-mono text-xs leading-5')}
          >
            {command ? commandLineOf(command) : (task.prompt ?? task.title)}
          </p>
        </Section>
      </div>
      <Details task={task} />
    </div>
  );
}
