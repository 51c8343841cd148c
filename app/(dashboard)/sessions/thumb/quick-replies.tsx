// Saved replies that a tap sends. They are the user's own, on every device, and are edited right here.
import { Pencil, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { queryClient, useRead } from '@/app/client/queries';
import { Button, IconButton } from '@/app/ui/button';
import { showError } from '@/app/ui/toast';
import { LIMITS } from '@/lib/limits';

function Editor({ saved, close }: { saved: string[]; close: () => void }): ReactNode {
  const [replies, setReplies] = useState(saved.length > 0 ? saved : ['']);
  const [busy, setBusy] = useState(false);

  async function save(): Promise<void> {
    setBusy(true);
    try {
      const quickReplies = [...new Set(replies.map((reply) => reply.trim()).filter(Boolean))];
      queryClient.setQueryData(
        ['preferences.get', {}],
        await api.call('preferences.update', { quickReplies }),
      );
      close();
    } catch (error) {
      showError(error);
      setBusy(false);
    }
  }

  return (
    <div className="flex min-h-0 flex-col gap-1.5 border-t p-2">
      <ul className="grid max-h-48 min-h-11 gap-1.5 overflow-y-auto overscroll-contain">
        {replies.map((reply, index) => (
          <li key={index} className="flex">
            <textarea
              aria-label={`Quick reply ${index + 1}`}
              rows={1}
              autoFocus={reply === ''}
              value={reply}
              onChange={({ target }) => setReplies(replies.with(index, target.value))}
              className="h-11 min-w-0 flex-1 resize-none rounded-md border border-line-strong bg-raised px-2.5 py-[11px] text-base leading-5"
            />
            <IconButton
              icon={Trash2}
              label={`Remove quick reply ${index + 1}`}
              onClick={() => setReplies(replies.toSpliced(index, 1))}
            />
          </li>
        ))}
      </ul>
      <div className="flex gap-1.5">
        <Button
          icon={Plus}
          disabled={replies.length >= LIMITS.quickReplies}
          onClick={() => setReplies([...replies, ''])}
          className="mr-auto"
        >
          Add
        </Button>
        <Button variant="ghost" onClick={close}>
          Cancel
        </Button>
        <Button variant="primary" busy={busy} onClick={() => void save()}>
          Save
        </Button>
      </div>
    </div>
  );
}

interface QuickRepliesProps {
  open: boolean;
  send: (text: string) => void;
}

/** It reads the replies while closed too, so that they are there when the connection is not. */
export function QuickReplies({ open, send }: QuickRepliesProps): ReactNode {
  const { data, error } = useRead('preferences.get', {});
  const [editing, setEditing] = useState(false);
  if (!open) return null;
  if (data && editing) return <Editor saved={data.quickReplies} close={() => setEditing(false)} />;
  return (
    <div
      role="group"
      aria-label="Saved replies"
      className="flex max-h-40 min-h-14 flex-wrap items-center gap-1.5 overflow-y-auto overscroll-contain border-t p-1.5"
    >
      {data?.quickReplies.map((reply, index) => (
        <Button key={index} onClick={() => send(reply)} className="max-w-full min-w-11">
          <span className="truncate">{reply}</span>
        </Button>
      ))}
      {data ? (
        <Button variant="ghost" icon={Pencil} onClick={() => setEditing(true)}>
          {data.quickReplies.length > 0 ? 'Edit' : 'Add a quick reply'}
        </Button>
      ) : (
        <p className="px-1.5 text-muted">{error?.message ?? 'Loading…'}</p>
      )}
    </div>
  );
}
