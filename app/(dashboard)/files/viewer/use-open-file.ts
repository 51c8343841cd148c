// One file as it is on disk, the unsaved edits on top of it, and saving them.
import { useMutation } from '@tanstack/react-query';
import { useEffect, useEffectEvent, useRef, useState } from 'react';
import { api, hasCode } from '@/app/client/api';
import { queryClient, useRead } from '@/app/client/queries';
import type { OutputOf } from '@/lib/contracts';
import type { TextFile } from '@/lib/contracts/files';
import type { Encoding } from '@/lib/file-types';
import { draftKey, getDraft, setDraft, useDrafts, type Draft } from '../drafts';

/** Agents change files without telling Drover. Each look sends the whole text, so large files get fewer. */
const POLL_MS = { small: 2000, large: 20_000 };
const SMALL_CHARS = 200_000;

interface SaveOptions {
  /** On top of whatever is on disk now. */
  overwrite?: boolean;
  toUtf8?: boolean;
}

export interface OpenFile {
  readError: Error | null;
  readAgain(): unknown;
  /** Undefined while it loads, and once it is gone. */
  disk: OutputOf<'files.read'> | undefined;
  /** What the editor shows. */
  text: string | undefined;
  isUnsaved: boolean;
  /** What happened on disk under the unsaved edits. */
  conflict: 'changed' | 'deleted' | undefined;
  isSaving: boolean;
  saveError: Error | null;
  edit(text: string): void;
  save(options?: SaveOptions): void;
  /** Gives the way to undo it. */
  discard(): () => void;
  reopenAs(encoding: Encoding): void;
}

export function useOpenFile(id: string, path: string): OpenFile {
  const key = draftKey(id, path);
  const draft = useDrafts(({ drafts }) => drafts.get(key));
  const isLoaded = useDrafts((state) => state.isLoaded);
  const [encoding, reopenAs] = useState<Encoding>();
  const input = { id, path, encoding };
  const cached = queryClient.getQueryData<Partial<TextFile>>(['files.read', input]);
  const refetchInterval = (cached?.text?.length ?? 0) > SMALL_CHARS ? POLL_MS.large : POLL_MS.small;
  const query = useRead('files.read', input, { staleTime: 0, refetchInterval });
  // A read that has no data forgets its error while it tries again.
  const [error, setError] = useState(query.error);
  if (!query.isPending && query.error !== error) setError(query.error);
  const isGone = hasCode(error, 'not_found');
  const disk = isGone ? undefined : query.data;
  const diskText = disk?.kind === 'text' ? disk : undefined;
  const isSending = useRef(false);

  // Edits that were begun in a chosen code page go on in it.
  if (
    draft &&
    diskText &&
    !encoding &&
    draft.version === diskText.version &&
    draft.encoding !== diskText.encoding
  ) {
    reopenAs(draft.encoding);
  }

  const saving = useMutation({
    async mutationFn({ text, version, encoding: readAs, overwrite, toUtf8 }: Draft & SaveOptions) {
      const base = overwrite ? (disk?.version ?? null) : version;
      const saved = await api.call('files.save', {
        id,
        path,
        text,
        version: base,
        encoding: diskText?.encoding ?? readAs,
        toUtf8,
      });
      // A look that began before the save would bring the old text back.
      await queryClient.cancelQueries({ queryKey: ['files.read', { id, path }] });
      const nextInput = toUtf8 ? { id, path, encoding: undefined } : input;
      queryClient.setQueryData(['files.read', nextInput], {
        ...saved,
        kind: 'text',
        text,
      } satisfies TextFile);
      if (toUtf8) reopenAs(undefined);
      const typedSince = getDraft(key)?.text ?? text;
      setDraft(
        key,
        typedSince === text
          ? undefined
          : { text: typedSince, version: saved.version, encoding: saved.encoding },
      );
    },
    async onSettled(_, error) {
      if (hasCode(error, 'conflict')) await query.refetch();
      isSending.current = false;
    },
  });

  const isUnsaved = draft !== undefined && draft.text !== diskText?.text;
  // Edits that reached the disk some other way would come back as a conflict at its next change.
  const dropIfOnDisk = useEffectEvent(() => {
    if (!isUnsaved && !isSending.current && query.isFetchedAfterMount) setDraft(key, undefined);
  });
  useEffect(() => dropIfOnDisk(), [query.dataUpdatedAt]);

  const isStale = isUnsaved && !saving.isPending && (isGone || (disk && disk.version !== draft.version));
  return {
    readError: error,
    readAgain: query.refetch,
    disk,
    text: isLoaded && (error || !query.isPending) ? (draft ?? diskText)?.text : undefined,
    isUnsaved,
    conflict: isStale ? (isGone ? 'deleted' : 'changed') : undefined,
    isSaving: saving.isPending,
    saveError: isStale && hasCode(saving.error, 'conflict') ? null : saving.error,
    reopenAs,
    edit(text) {
      const base = isUnsaved ? draft : (diskText ?? draft);
      const isAsOnDisk = text === diskText?.text && !isSending.current;
      setDraft(
        key,
        base && !isAsOnDisk ? { text, version: base.version, encoding: base.encoding } : undefined,
      );
    },
    save(options = {}) {
      const content = getDraft(key) ?? (options.toUtf8 ? diskText : undefined);
      if (!content || isSending.current) return;
      isSending.current = true;
      saving.mutate({ ...content, ...options });
    },
    discard() {
      saving.reset();
      setDraft(key, undefined);
      return () => setDraft(key, draft);
    },
  };
}
