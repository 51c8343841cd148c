// The commits of a standing agent's folder, each with its changes and a way back.
import { ChevronRight, Undo2 } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { usePaged } from '@/app/client/paged';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { classes } from '@/app/ui/classes';
import { List, NextPage } from '@/app/ui/list';
import { Loaded } from '@/app/ui/states';
import { Age } from '@/app/ui/text';
import { WorkButton } from '@/app/ui/work-button';
import type { OutputOf } from '@/lib/contracts';
import type { StandingAgent, StandingCommit } from '@/lib/contracts/standing';
import { NOT_SHOWN, STANDING_FILES } from '@/lib/standing';
import { ToolDiff, useEdits } from '../../chat/transcript/tool-diff';

const COMMITS = 30;

type Changed = OutputOf<'standing.change'>['files'][number];

function FileChange({ id, file: { path, oldText, newText } }: { id: string; file: Changed }): ReactNode {
  const edits = useEdits(
    useMemo(() => [{ path, oldText, newText: newText ?? '' }], [path, oldText, newText]),
  );
  const name = STANDING_FILES.find((one) => one.toLowerCase() === path.toLowerCase());
  const mayPutBack = useCan()('own') && name && oldText !== null && oldText !== NOT_SHOWN;
  return (
    <div>
      <div className="flex min-h-9 items-center gap-2 border-t bg-sunken pr-1.5 pl-3">
        <span className="min-w-0 flex-1 truncate font-mono text-xs text-muted">{path}</span>
        {mayPutBack && (
          <WorkButton
            variant="ghost"
            icon={Undo2}
            title="The whole file, so later changes to it are undone too. The history keeps them."
            work={() =>
              change('standing.saveFile', { id, name, text: oldText }).then(() =>
                toast(`${name} is as it was before that change`),
              )
            }
          >
            Go back to before this
          </WorkButton>
        )}
      </div>
      <ToolDiff edits={edits} title={path} />
    </div>
  );
}

function Changes({ id, commit }: { id: string; commit: string }): ReactNode {
  return (
    <Loaded query={useRead('standing.change', { id, commit }, { staleTime: Infinity })}>
      {({ files }) =>
        files.length > 0 ? (
          files.map((file) => <FileChange key={file.path} id={id} file={file} />)
        ) : (
          <p className="border-t px-3 py-2 text-muted">It changed no file here.</p>
        )
      }
    </Loaded>
  );
}

function CommitRow({ id, entry }: { id: string; entry: StandingCommit }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <li>
      <button
        type="button"
        aria-expanded={open}
        onClick={() => setOpen(!open)}
        className="flex min-h-control w-full items-center gap-2.5 px-3 py-2 text-left -outline-offset-2 hover:bg-hover"
      >
        <ChevronRight
          className={classes('size-3.5 shrink-0 text-muted transition-transform', open && 'rotate-90')}
        />
        <span className="flex min-w-0 flex-1 gap-x-3 max-sm:flex-col sm:items-center">
          <span className="min-w-0 flex-1 truncate">{entry.subject}</span>
          <span className="flex gap-1 text-xs whitespace-nowrap text-muted sm:max-w-56">
            <span className="truncate">{entry.author}</span>·<Age since={entry.createdAt} suffix=" ago" />
          </span>
        </span>
      </button>
      {open && <Changes id={id} commit={entry.commit} />}
    </li>
  );
}

export function History({ agent: { id } }: { agent: StandingAgent }): ReactNode {
  const commits = usePaged(
    ['standing.history', { id }],
    (cursor) => api.call('standing.history', { id, cursor, limit: COMMITS }),
    { staleTime: 0 },
  );
  return (
    <>
      <List query={commits} label="Commits" empty={null}>
        {(entry) => <CommitRow key={entry.commit} id={id} entry={entry} />}
      </List>
      <NextPage query={commits}>Show older</NextPage>
    </>
  );
}
