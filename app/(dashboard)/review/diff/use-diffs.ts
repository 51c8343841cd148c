// The state of the diffs of one comparison: what was read, unfolded, folded away and marked as viewed.
import { useCallback, useMemo, useState } from 'react';
import { change } from '@/app/client/changes';
import { attempt } from '@/app/ui/toast';
import type { ChangedFile, Comment } from '@/lib/contracts/review';
import { useRemembered } from '../remembered';
import type { FileText, Span } from './body';
import { type Layout, layOut } from './rows';

export interface Diffs {
  /** With the marks that are still on their way to the server. */
  files: ChangedFile[];
  layout: Layout;
  split: boolean;
  unfolded: Map<string, Span[]>;
  /** A diff stays until its next version is read, so nothing moves in between. */
  keep: (text: FileText) => void;
  unfold: (path: string, span: Span) => void;
  setOpen: (files: ChangedFile[], open: boolean) => void;
  toggleViewed: (file: ChangedFile) => void;
}

function without<Value>(map: Map<string, Value>, key: string): Map<string, Value> {
  return new Map([...map].filter(([other]) => other !== key));
}

export function useDiffs(id: string, listed: ChangedFile[], comments: Comment[], split: boolean): Diffs {
  const [texts, setTexts] = useState(new Map<string, FileText>());
  const [unfolded, setUnfolded] = useState(new Map<string, Span[]>());
  const [opened, setOpened] = useState(new Map<string, boolean>());
  const [marks, setMarks] = useState(new Map<string, { viewed: boolean }>());
  const allDrafts = useRemembered(({ drafts }) => drafts);

  const files = useMemo(
    () => listed.map((file) => (marks.has(file.path) ? { ...file, ...marks.get(file.path) } : file)),
    [listed, marks],
  );
  const layout = useMemo(() => {
    const drafts = allDrafts.filter(({ workspaceId }) => workspaceId === id);
    const isOpen = ({ path, viewed }: ChangedFile): boolean => opened.get(path) ?? !viewed;
    return layOut({ files, texts, unfolded, isOpen, comments, drafts, split });
  }, [id, files, texts, unfolded, opened, comments, allDrafts, split]);

  const keep = useCallback((text: FileText) => {
    const { path } = text.diff;
    setTexts((all) => (all.get(path) === text ? all : new Map(all).set(path, text)));
  }, []);

  function toggleViewed({ path, version, viewed }: ChangedFile): void {
    const mark = { viewed: !viewed };
    setOpened((all) => without(all, path));
    setMarks((all) => new Map(all).set(path, mark));
    // The version on the screen, which a newer one may not have replaced yet.
    const seen = (opened.get(path) !== false && texts.get(path)?.diff.version) || version;
    const saving = change('changes.markViewed', { id, path, version: viewed ? null : seen });
    attempt(saving.finally(() => setMarks((all) => (all.get(path) === mark ? without(all, path) : all))));
  }

  return {
    ...{ files, layout, split, unfolded, keep, toggleViewed },
    unfold: (path, span) => setUnfolded((all) => new Map(all).set(path, [...(all.get(path) ?? []), span])),
    setOpen: (some, open) =>
      setOpened((all) => new Map([...all, ...some.map(({ path }) => [path, open] as const)])),
  };
}
