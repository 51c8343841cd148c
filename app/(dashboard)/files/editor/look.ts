// The editor's colours. They follow the page's theme through CSS alone.
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

const both = (light: string, dark: string): string => `light-dark(${light}, ${dark})`;
const tint = (colour: string, percent: number): string =>
  `color-mix(in srgb, var(${colour}) ${percent}%, transparent)`;

export const syntax = HighlightStyle.define([
  { tag: [tags.keyword, tags.tagName], color: both('#7a35c2', '#c9a2ff') },
  { tag: [tags.string, tags.regexp, tags.inserted], color: 'var(--good)' },
  { tag: [tags.number, tags.bool, tags.null, tags.atom, tags.escape], color: both('#a04400', '#f5a973') },
  {
    tag: [tags.function(tags.variableName), tags.function(tags.propertyName)],
    color: both('#1a56c4', '#86b6ff'),
  },
  { tag: [tags.typeName, tags.className, tags.namespace], color: both('#0b6b75', '#67d0d9') },
  { tag: [tags.propertyName, tags.attributeName], color: both('#2f4f86', '#b3c7ec') },
  { tag: [tags.comment, tags.meta], color: 'var(--muted)' },
  { tag: [tags.link, tags.url], color: 'var(--accent-ink)' },
  { tag: [tags.deleted, tags.invalid], color: 'var(--danger)' },
  { tag: [tags.heading, tags.strong], fontWeight: '700' },
  { tag: tags.emphasis, fontStyle: 'italic' },
]);

const control = {
  border: '1px solid var(--line-strong)',
  borderRadius: '6px',
  background: 'var(--raised)',
  padding: '3px 8px',
  fontSize: 'inherit',
};

const frame = EditorView.theme({
  '&': { height: '100%', fontSize: '13px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': {
    fontFamily: "'JetBrains Mono Variable', ui-monospace, monospace",
    fontVariantLigatures: 'none',
    lineHeight: '1.6',
  },
  '.cm-content': { padding: '8px 0', caretColor: 'var(--ink)' },
  '.cm-cursor, .cm-dropCursor': { borderLeft: '2px solid var(--ink)' },
  '.cm-gutters': { background: 'var(--surface)', color: 'var(--muted)', border: 'none' },
  '.cm-lineNumbers .cm-gutterElement': { minWidth: '40px', padding: '0 4px 0 8px' },
  '.cm-foldGutter span': { opacity: '0', padding: '0 2px' },
  '.cm-gutters:hover .cm-foldGutter span': { opacity: '1' },
  '.cm-foldPlaceholder': { background: 'var(--hover)', border: 'none', color: 'var(--muted)' },
  '.cm-activeLine, .cm-activeLineGutter': { background: 'none' },
  '&.cm-focused .cm-activeLine': { background: tint('--ink', 4) },
  '&.cm-focused .cm-activeLineGutter': { color: 'var(--ink)' },
  '.cm-selectionBackground': { background: `${tint('--accent-ink', 20)} !important` },
  '.cm-selectionMatch, &.cm-focused .cm-matchingBracket': { background: tint('--ink', 9) },
  '.cm-searchMatch': { background: tint('--attention-fill', 20) },
  '.cm-searchMatch-selected': { background: 'none', outline: '1px solid var(--attention-fill)' },
  '.cm-specialChar': { color: 'var(--danger)' },
  '.cm-panels': { background: 'var(--sunken)', color: 'var(--ink)', zIndex: '1' },
  '.cm-panels-top': { borderBottom: '1px solid var(--line)' },
  '.cm-panel.cm-search': { padding: '4px 32px 4px 8px', fontSize: '12px' },
  '.cm-panel.cm-search label': {
    display: 'inline-flex',
    alignItems: 'center',
    verticalAlign: 'middle',
    gap: '2px',
    accentColor: 'var(--accent)',
    fontSize: 'inherit',
  },
  '.cm-panel.cm-search [name=close]': { top: '6px', width: '24px', fontSize: '16px', color: 'var(--muted)' },
  '.cm-textfield, .cm-button, .cm-button:active': control,
});

export const look: Extension = [frame, syntaxHighlighting(syntax)];
