// Writes a prompt template, or edits one.
import type { ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { CodeField } from '@/app/ui/code-field';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import type { OutputOf } from '@/lib/contracts';

export function PromptDialog({ prompt }: { prompt?: OutputOf<'prompts.get'> & { name: string } }): ReactNode {
  async function save(field: (name: string) => string): Promise<void> {
    await change('prompts.save', {
      name: prompt?.name ?? field('name').trim().replace(/^\//, ''),
      description: field('description'),
      argumentHint: field('argumentHint'),
      text: field('text'),
      create: !prompt,
    });
    closeDialog();
  }

  return (
    <Dialog title={prompt ? `Edit /${prompt.name}` : 'Write a prompt template'} wide>
      <Form onSubmit={save} footer={(busy) => <DialogFooter action="Save" busy={busy} />}>
        {!prompt && (
          <Field
            name="name"
            label="Name"
            required
            // It becomes part of an address, where dots alone would lead somewhere else.
            pattern="\s*\/?[\p{L}\p{N}][\p{L}\p{M}\p{N}_.\-]*\s*"
            title="One word of letters, digits, - and _"
            placeholder="review"
          />
        )}
        <CodeField
          name="text"
          label="Prompt"
          required
          placeholder="Review $1 for bugs. Pay attention to ${2:-error handling}."
          help="$1 and $2 stand for the words after the name, $ARGUMENTS for all of them, and ${1:-this} has a default."
          defaultValue={prompt?.text}
          className="max-h-[45dvh]! min-h-36"
        />
        <div className="grid grid-cols-1 gap-4 sm:grid-cols-[2fr_1fr] sm:gap-3">
          <Field
            name="description"
            label="Description"
            placeholder="Its first line"
            defaultValue={prompt?.description}
          />
          <Field
            name="argumentHint"
            label="Arguments"
            placeholder="<path> [focus]"
            defaultValue={prompt?.argumentHint}
          />
        </div>
      </Form>
    </Dialog>
  );
}
