// A standing agent's briefing, for an agent whose system prompt cannot be set: it follows a prompt.
import { createHash } from 'node:crypto';
import type { Briefing } from '../protocol';

const OPENING = '<briefing>\nFrom Drover. Each part replaces the earlier one of its name.\n';
const CLOSING = '\n</briefing>';

export function hashParts(briefing: Briefing): string[] {
  return Object.entries(briefing).map((part) =>
    createHash('sha256').update(JSON.stringify(part)).digest('base64url').slice(0, 16),
  );
}

/** Only the parts that the agent does not have as they are now, since each stays in its context. */
export function briefingNote(briefing: Briefing, known: string[] = []): string | undefined {
  const hashes = hashParts(briefing);
  const parts = Object.entries(briefing)
    .filter((_, index) => !known.includes(hashes[index] ?? ''))
    .map(([name, text]) => `<${name}>\n${text}\n</${name}>`);
  return parts.length > 0 ? OPENING + parts.join('\n') + CLOSING : undefined;
}

/** Some agents replay a prompt and its note as one text. */
export function withoutBriefingNote(text: string): string {
  const at = text.trimEnd().endsWith(CLOSING) ? text.indexOf(OPENING) : -1;
  return at < 0 ? text : text.slice(0, at);
}
