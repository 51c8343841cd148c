// The files that a set-up's answers become.
import type { StandingRow } from '@/db/schema';
import type { StandingFileName } from '@/lib/standing';
import { withLf } from '../files';

const page = (...paragraphs: (string | undefined)[]): string =>
  `${withLf(paragraphs.filter(Boolean).join('\n\n'))}\n`;
const section = (title: string, text: string | undefined): string | undefined =>
  text && `## ${title}\n\n${text}`;

export function firstFiles({ name, role, draft }: StandingRow): Record<StandingFileName, string> {
  return {
    'AGENT.md': page(
      `# ${name}`,
      section('Role', role),
      section('Manner', draft?.manner),
      section('Limits', draft?.limits),
    ),
    'USER.md': page('# About the user', draft?.user),
    'MEMORY.md': page('# Memory'),
  };
}
