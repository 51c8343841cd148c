// Spans in each service's own terms.
import type { RichTextBlockElement, RichTextText } from '@slack/web-api';
import type { MessageEntity } from 'grammy/types';
import type { Span } from '@/lib/channels';

/** Entities count UTF-16 units, and with them nothing needs escaping. */
export function telegramEntities(spans: Span[]): MessageEntity[] {
  let end = 0;
  return spans.flatMap(({ text, style }): MessageEntity[] => {
    end += text.length;
    if (!style || !text.trim()) return [];
    return [{ type: style === 'block' ? 'pre' : style, offset: end - text.length, length: text.length }];
  });
}

/** The text of a rich text element is never parsed. */
export function slackRichText(spans: Span[]): RichTextBlockElement[] {
  const elements: RichTextBlockElement[] = [];
  for (const { text, style } of spans) {
    const last = elements.at(-1);
    const piece: RichTextText = { type: 'text', text };
    if (style === 'block') {
      elements.push({ type: 'rich_text_preformatted', elements: [piece] });
      continue;
    }
    if (style) piece.style = { [style]: true };
    if (last?.type === 'rich_text_section') last.elements.push(piece);
    else elements.push({ type: 'rich_text_section', elements: [piece] });
  }
  return elements;
}

const ENTITIES = { '&': '&amp;', '<': '&lt;', '>': '&gt;' } as const;

/** For the plain copy that a notification shows. Unescaped, `<!channel>` would call everyone. */
export function escapeForSlack(text: string): string {
  return text.replace(/[&<>]/g, (char) => ENTITIES[char as keyof typeof ENTITIES]);
}

/** What the person has typed: Slack wraps links and escapes three characters. */
export function typedInSlack(text: string): string {
  return text
    .replace(/<([^<>|]*)(?:\|([^<>]*))?>/g, (_, target: string, label?: string) => {
      if (/^[@#!]/.test(target)) return label ? `${target.charAt(0).replace('!', '')}${label}` : target;
      // Slack makes a link of anything that looks like one, such as main.py.
      if (!label || target.replace(/^\w+:(\/\/)?/, '') === label || target === label) return label || target;
      return `${label} (${target})`;
    })
    .replace(/&(amp|lt|gt);/g, (_, name: string) => ({ lt: '<', gt: '>' })[name] ?? '&');
}

/** WhatsApp has no escapes. So a mark is left out where the text has it too, and a block's own fence is swapped for a look-alike. */
export function whatsappText(spans: Span[]): string {
  return spans
    .map(({ style, ...span }) => {
      const text = span.text.replace(/`{3,}/g, (run) => 'ˋ'.repeat(run.length));
      if (style === 'block')
        return `\`\`\`${text.replace(/^`+|`+$/g, (run) => 'ˋ'.repeat(run.length))}\`\`\``;
      const mark = style === 'bold' ? '*' : '`';
      return style && !text.includes(mark) && /^\S(.*\S)?$/.test(text) ? mark + text + mark : text;
    })
    .join('');
}
