// Syntax colours for a diff. It is loaded after the diff shows, and parses in slices between frames.
import { type Language, LanguageDescription } from '@codemirror/language';
import { languages } from '@codemirror/language-data';
import { highlightTree, tagHighlighter } from '@lezer/highlight';
import type { CSSProperties } from 'react';
import { syntax } from '../../files/editor/look';
import type { Token } from './pieces';

/** The tokens of a line, by its number. */
export type Colours = (line: number) => Token[];

const SLICE_MS = 4;
/** Finding a place in the tree costs about as much as colouring this many lines. */
const BLOCK_LINES = 64;
/** A longer line is minified or data, and is left plain. */
const LINE_CHARS = 2000;

const STYLES = syntax.specs.map(({ tag: _, ...style }) => style as CSSProperties);
const highlighter = tagHighlighter(syntax.specs.map(({ tag }, index) => ({ tag, class: String(index) })));

export async function languageOf(path: string): Promise<Language | undefined> {
  const name = path.slice(path.lastIndexOf('/') + 1);
  const found =
    LanguageDescription.matchFilename(languages, name) ??
    LanguageDescription.matchFilename(languages, name.toLowerCase());
  return (await found?.load())?.language;
}

export async function languageNamed(name: string): Promise<Language | undefined> {
  const found =
    LanguageDescription.matchLanguageName(languages, name, false) ??
    languages.find(({ extensions }) => extensions.includes(name));
  return (await found?.load())?.language;
}

export async function colour(language: Language, all: string[], signal: AbortSignal): Promise<Colours> {
  const lines = all.map((line) => (line.length > LINE_CHARS ? '' : line));
  const parse = language.parser.startParse(lines.join('\n'));
  let parsed = null;
  while (!parsed) {
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
    const deadline = performance.now() + SLICE_MS;
    while (!parsed && performance.now() < deadline) parsed = parse.advance();
  }
  const tree = parsed;

  const starts = [0];
  for (const line of lines) starts.push((starts.at(-1) ?? 0) + line.length + 1);
  const startOf = (index: number): number => starts[Math.min(index, lines.length)] ?? 0;
  const blocks = new Map<number, Token[][]>();

  function colourBlock(first: number): Token[][] {
    const block = Array.from({ length: BLOCK_LINES }, (): Token[] => []);
    let index = first;
    function add(from: number, to: number, names: string): void {
      const style = STYLES[Number(names.split(' ').at(-1))];
      while (index < lines.length && startOf(index + 1) <= from) index++;
      for (let each = index; each < lines.length && startOf(each) < to; each++)
        block[each - first]?.push({ from: from - startOf(each), to: to - startOf(each), style });
    }
    highlightTree(tree, highlighter, add, startOf(first), startOf(first + BLOCK_LINES));
    blocks.set(first, block);
    return block;
  }

  return (line) => {
    const first = line - 1 - ((line - 1) % BLOCK_LINES);
    return (blocks.get(first) ?? colourBlock(first))[line - 1 - first] ?? [];
  };
}
