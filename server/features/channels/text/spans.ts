// Text as spans. A service gets their styles apart from the words, so that no text can pose as markup.
import type { Span } from '@/lib/channels';

export const plain = (text: string): Span => ({ text });
export const bold = (text: string): Span => ({ text, style: 'bold' });
export const code = (text: string): Span => ({ text, style: 'code' });
export const block = (text: string): Span => ({ text, style: 'block' });

export const textOf = (spans: Span[]): string => spans.map(({ text }) => text).join('');

/** Control characters, and those that reorder a line, could hide a part of a command that is to be allowed. */
export function visible(text: string): string {
  return text
    .toWellFormed()
    .replaceAll('\r\n', '\n')
    .replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, '\ufffd');
}

/** To `chars` UTF-16 units, which is how the strictest service counts. */
export function clip(text: string, chars: number): string {
  return text.length <= chars ? text : `${text.slice(0, chars - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

const INLINE = /`([^`\n]{1,500})`|(?<![\w*/])\*\*([^\s*`/](?:[^*`\n]{0,500}[^\s*`])?)\*\*(?![\w*/])/g;

function inline(line: string): Span[] {
  const heading = /^#{1,6} +(\S.*)$/.exec(line)?.[1];
  if (heading) return [bold(heading)];
  const spans: Span[] = [];
  let at = 0;
  for (const { 0: whole, 1: quoted, 2: strong = '', index } of line.matchAll(INLINE)) {
    spans.push(plain(line.slice(at, index)), quoted ? code(quoted) : bold(strong));
    at = index + whole.length;
  }
  return [...spans, plain(line.slice(at))];
}

/** Code, bold text and headings. The rest stays as it is written, so a link shows where it leads. */
export function fromMarkdown(markdown: string): Span[] {
  const spans: Span[] = [];
  let open: { fence: string; lines: string[] } | undefined;
  for (const line of markdown.split(/\r?\n/)) {
    const [, fence = '', rest = ''] = /^ {0,8}(`{3,}(?=[^`]*$)|~{3,})(.*)$/.exec(line) ?? [];
    if (open && fence.startsWith(open.fence) && !rest.trim()) {
      spans.push(block(open.lines.join('\n')), plain('\n'));
      open = undefined;
    } else if (open) open.lines.push(line);
    else if (fence) open = { fence, lines: [] };
    else spans.push(...inline(line), plain('\n'));
  }
  if (open) spans.push(block(open.lines.join('\n')));
  else spans.pop();
  return joined(spans);
}

/** Without empty spans, and with neighbours of one style as one. */
export function joined(spans: Span[]): Span[] {
  const result: Span[] = [];
  for (const span of spans) {
    const last = result.at(-1);
    if (last && last.style === span.style) last.text += span.text;
    else if (span.text) result.push({ ...span });
  }
  return result;
}

/** Those that have something to say, with an empty line between them. */
export function paragraphs(...parts: (Span[] | string | false | null | undefined)[]): Span[] {
  return parts
    .map((part) => (typeof part === 'string' ? [plain(part)] : part || []))
    .filter((spans) => textOf(spans).trim())
    .flatMap((spans, index) => (index > 0 ? [plain('\n\n'), ...spans] : spans));
}
