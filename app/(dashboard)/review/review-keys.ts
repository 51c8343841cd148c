// The keys of a review, which are also commands in the palette.
import { ArrowDown, ArrowUp, ChevronsDownUp, ChevronsUpDown, Eye, MessageSquarePlus } from 'lucide-react';
import { useEffect, useEffectEvent, type RefObject } from 'react';
import { type Command, useCommands } from '../shell/commands';
import type { DiffListHandle } from './diff/diff-list';
import type { Diffs } from './diff/use-diffs';
import { useReview } from './review-context';

const TAKES_KEYS =
  'input:not([type=checkbox]), textarea, select, [contenteditable], [role=dialog], [role=menu]';

interface Parts {
  diffs: Diffs;
  list: RefObject<DiffListHandle | null>;
  choose: (path: string) => void;
  /** Where the focus must be for the keys to work. */
  within: () => Element | null;
}

export function useReviewKeys({ diffs, list, choose, within }: Parts): void {
  const { canWrite } = useReview();
  const { sections } = diffs.layout;

  function step(by: number): void {
    const current = list.current?.current();
    const next = current && sections[sections.indexOf(current) + by];
    if (next) choose(next.path);
  }

  function toggleViewed(): void {
    const current = list.current?.current();
    if (!current?.file) return;
    const next = sections.slice(sections.indexOf(current) + 1).find(({ file }) => file && !file.viewed);
    choose((current.file.viewed ? current : (next ?? current)).path);
    diffs.toggleViewed(current.file);
  }

  const keyed: Record<string, Command> = {
    j: { title: 'Next changed file', icon: ArrowDown, run: () => step(1) },
    k: { title: 'Previous changed file', icon: ArrowUp, run: () => step(-1) },
    ...(canWrite && {
      v: { title: 'Mark the file as viewed, or not', icon: Eye, run: toggleViewed },
      c: { title: 'Comment on a line', icon: MessageSquarePlus, run: () => list.current?.comment() },
    }),
  };
  useCommands([
    ...Object.entries(keyed).map(([key, command]) => ({
      ...command,
      title: `${command.title} (${key.toUpperCase()})`,
    })),
    { title: 'Fold every changed file', icon: ChevronsDownUp, run: () => diffs.setOpen(diffs.files, false) },
    { title: 'Unfold every changed file', icon: ChevronsUpDown, run: () => diffs.setOpen(diffs.files, true) },
  ]);

  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    const { target, key, ctrlKey, metaKey, altKey } = event;
    const command = keyed[key.toLowerCase()];
    if (!command || ctrlKey || metaKey || altKey || !(target instanceof Element)) return;
    if (target.closest(TAKES_KEYS) || !within()?.contains(target)) return;
    event.preventDefault();
    command.run();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => onKeyDown(event);
    window.addEventListener('keydown', listener);
    return () => window.removeEventListener('keydown', listener);
  }, []);
}
