// CodeMirror, showing the text that it is given. A language loads when a file needs it.
import { defaultKeymap, history, historyKeymap, indentWithTab, isolateHistory } from '@codemirror/commands';
import {
  bracketMatching,
  foldGutter,
  foldKeymap,
  indentOnInput,
  indentUnit,
  LanguageDescription,
} from '@codemirror/language';
import { languages } from '@codemirror/language-data';
import { highlightSelectionMatches, search, searchKeymap } from '@codemirror/search';
import {
  Compartment,
  EditorState,
  StateEffect,
  Transaction,
  type ChangeSpec,
  type Extension,
} from '@codemirror/state';
import * as cm from '@codemirror/view';
import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from 'react';
import { isTouch } from '@/app/client/device';
import { attempt } from '@/app/ui/toast';
import type { Spot } from '../panel-context';
import { nameOf } from '../paths';
import { look } from './look';
import { useWrap } from './wrap';

const settings = new Compartment();

const FIND_LABELS = {
  next: 'Next',
  previous: 'Previous',
  all: 'Select all',
  replace: 'Replace',
  'replace all': 'Replace all',
  'match case': 'Match case',
  regexp: 'Regular expression',
  'by word': 'Whole word',
};

const BASICS: Extension = [
  look,
  cm.lineNumbers(),
  foldGutter(),
  // The server's stand-ins for stray bytes, which would look like letters that the font lacks.
  cm.highlightSpecialChars({ addSpecialChars: /[\uf780-\uf7ff]/ }),
  cm.highlightActiveLine(),
  cm.highlightActiveLineGutter(),
  cm.drawSelection(),
  cm.dropCursor(),
  EditorState.allowMultipleSelections.of(true),
  history(),
  indentOnInput(),
  bracketMatching(),
  search({ top: true }),
  EditorState.phrases.of(FIND_LABELS),
  highlightSelectionMatches(),
  cm.keymap.of([...defaultKeymap, ...searchKeymap, ...historyKeymap, ...foldKeymap, indentWithTab]),
];

/** Only the part that differs, so that the cursor and the scroll position stay. */
function changeBetween(old: string, next: string): ChangeSpec {
  const most = Math.min(old.length, next.length);
  let start = 0;
  let end = 0;
  while (start < most && old[start] === next[start]) start++;
  while (start + end < most && old.at(-1 - end) === next.at(-1 - end)) end++;
  return { from: start, to: old.length - end, insert: next.slice(start, next.length - end) };
}

function cursorOf({ doc, selection: { main } }: EditorState): string {
  const line = doc.lineAt(main.head);
  return `Ln ${line.number}, Col ${main.head - line.from + 1}`;
}

interface EditorProps {
  path: string;
  label: string;
  text: string;
  spot?: Spot;
  readOnly: boolean;
  onChange: (text: string) => void;
  onCursor: (position: string) => void;
}

export function Editor({ path, label, text, spot, readOnly, onChange, onCursor }: EditorProps): ReactNode {
  const parent = useRef<HTMLDivElement>(null);
  const held = useRef(text);
  const [view, setView] = useState<cm.EditorView>();
  const wrap = useWrap();

  const onUpdate = useEffectEvent(({ docChanged, state, transactions }: cm.ViewUpdate) => {
    onCursor(cursorOf(state));
    if (!docChanged || transactions.some((each) => each.annotation(Transaction.remote))) return;
    held.current = state.doc.toString();
    onChange(held.current);
  });

  useEffect(() => {
    const created = new cm.EditorView({
      parent: parent.current ?? undefined,
      doc: held.current,
      extensions: [
        BASICS,
        settings.of([]),
        indentUnit.of(/^(\t| {2}| {4})(?=\S)/m.exec(held.current)?.[1] ?? '  '),
        cm.EditorView.updateListener.of((update) => onUpdate(update)),
      ],
    });
    setView(created);
    const name = nameOf(path);
    const language =
      LanguageDescription.matchFilename(languages, name) ??
      LanguageDescription.matchFilename(languages, name.toLowerCase());
    if (language)
      attempt(
        language.load().then((loaded) => created.dispatch({ effects: StateEffect.appendConfig.of(loaded) })),
      );
    return () => created.destroy();
  }, [path]);

  useEffect(() => {
    const attributes = cm.EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' });
    const wanted = [attributes, EditorState.readOnly.of(readOnly), wrap ? cm.EditorView.lineWrapping : []];
    view?.dispatch({ effects: settings.reconfigure(wanted) });
  }, [view, label, readOnly, wrap]);

  useEffect(() => {
    if (!view || text === held.current) return;
    const changes = changeBetween(held.current, text);
    held.current = text;
    view.dispatch({ changes, annotations: [Transaction.remote.of(true), isolateHistory.of('full')] });
  }, [view, text]);

  useEffect(() => {
    if (!view || !spot) return;
    const { doc } = view.state;
    const line = doc.line(Math.min(Math.max(spot.line, 1), doc.lines));
    const anchor = Math.min(line.from + spot.column - 1, line.to);
    const selection = { anchor, head: Math.min(anchor + spot.length, line.to) };
    view.dispatch({ selection, effects: cm.EditorView.scrollIntoView(anchor, { y: 'center' }) });
    // On a phone, the keyboard would cover what was looked for.
    if (!isTouch()) view.focus();
  }, [view, spot]);

  // iOS zooms in on text that is smaller than 16 px when it is tapped.
  return (
    <div ref={parent} className="h-full supports-[-webkit-touch-callout:none]:[&_.cm-scroller]:text-base" />
  );
}
