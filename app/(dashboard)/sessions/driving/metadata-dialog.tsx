// A session's metadata. Only what was edited is saved, since its program may set other keys meanwhile.
import { Pencil } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useSession } from '@/app/client/queries';
import { DialogFooter } from '@/app/ui/ask';
import { Button } from '@/app/ui/button';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Form } from '@/app/ui/form';
import { namedValues } from '@/app/ui/named-values';
import { type Pair, PairFields } from '@/app/ui/pair-fields';
import { Nothing } from '@/app/ui/states';

function changesOf(before: Pair[], after: Pair[]): Record<string, string | null> {
  const now = namedValues(after);
  const was = new Map(before);
  const edited = [...new Set([...was.keys(), ...now.keys()])].filter((key) => was.get(key) !== now.get(key));
  return Object.fromEntries(edited.map((key) => [key, now.get(key) ?? null]));
}

function Editor({ id, stored }: { id: string; stored: Pair[] }): ReactNode {
  // It follows the server until the first edit.
  const [draft, setDraft] = useState<{ before: Pair[]; pairs: Pair[] }>();

  async function save(): Promise<void> {
    if (draft) await change('sessions.update', { id, metadata: changesOf(draft.before, draft.pairs) });
    closeDialog();
  }

  return (
    <Form onSubmit={save} footer={(busy) => <DialogFooter action="Save" busy={busy} />}>
      <div className="grid grid-cols-1 gap-1.5">
        <PairFields
          placeholder="name"
          pairs={draft?.pairs ?? (stored.length > 0 ? stored : [['', '']])}
          onChange={(pairs) => setDraft({ before: draft?.before ?? stored, pairs })}
        />
        <p className="text-xs text-muted">
          Notes for you and your scripts. The project’s sessions can read them.
        </p>
      </div>
    </Form>
  );
}

function Reading({ stored }: { stored: Pair[] }): ReactNode {
  if (stored.length === 0) return <Nothing>It has no metadata.</Nothing>;
  return (
    <dl className="grid grid-cols-[minmax(0,2fr)_minmax(0,3fr)] gap-x-4 gap-y-2 font-mono text-xs wrap-anywhere">
      {stored.map(([key, value]) => (
        <div key={key} className="contents">
          <dt className="font-medium">{key}</dt>
          <dd className="whitespace-pre-wrap text-muted">{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function MetadataDialog({ id }: { id: string }): ReactNode {
  const { session } = useSession(id);
  const stored = Object.entries(session?.metadata ?? {}).sort(([a], [b]) => a.localeCompare(b));
  const mayEdit = useCan()('sessions:write', session?.projectId);
  const [editing, setEditing] = useState(stored.length === 0);
  return (
    <Dialog title="Metadata" wide>
      {mayEdit && editing ? (
        <Editor id={id} stored={stored} />
      ) : (
        <div className="grid grid-cols-1 gap-4">
          <Reading stored={stored} />
          {mayEdit && (
            <Button icon={Pencil} onClick={() => setEditing(true)} className="sm:ml-auto">
              Edit
            </Button>
          )}
        </div>
      )}
    </Dialog>
  );
}
