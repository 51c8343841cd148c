// An entry of the audit as a sentence, less its actor.
import type { AuditEntry } from '@/lib/contracts/audit';
import { isComplete, type Sentence } from '../../activity/sentence';
import { sentenceOf } from '../../activity/sentences';

export const inWords = (value: unknown): string =>
  typeof value === 'string' ? value : (JSON.stringify(value) ?? '');

function subjectOf({ type, data, projectId }: AuditEntry): string {
  // A variable's sentence ends in its scope, whose name is not recorded.
  if (isComplete(type) || type.startsWith('variable.')) return '';
  if ('branch' in data) return inWords(data.branch ?? 'a workspace');
  return inWords(data.title ?? data.name ?? (projectId ? 'a project' : ''));
}

export function wordsOf(entry: AuditEntry): Pick<Sentence, 'detail'> & { deed: string } {
  const { id, kind, type, data } = entry;
  const [session, file, reason] = [inWords(data.session), inWords(data.file), inWords(data.reason)];
  const inSession = session && ` in ${session}`;
  if (kind === 'attach') return { deed: `opened ${session || 'a terminal'}` };
  if (kind === 'download') return { deed: `downloaded ${file || type}${inSession}` };
  if (kind === 'refusal')
    return {
      deed: `was refused ${type}${data.username ? ` as ${inWords(data.username)}` : inSession}`,
      detail: reason,
    };
  if (id.startsWith('n')) return { deed: `ran ${type}${inSession}` };

  const { before, after, detail } = sentenceOf({ ...entry, id: 0 });
  return { deed: [before ?? 'noted that', subjectOf(entry), after].filter(Boolean).join(' '), detail };
}
