// The audit as a file. It is read in batches, so a long one holds little memory.
import type { Queryable } from '@/db/connection';
import type { ParsedInputOf } from '@/lib/contracts';
import type { AuditEntry } from '@/lib/contracts/audit';
import type { RawAnswer } from '../../platform/actions';
import { BOM, type Cell, csvLine } from '../../platform/csv';
import { readEntries } from './entries';

const BATCH = 1000;

const clock = (time: string): Cell => ({ plain: time.slice(0, 19).replace('T', ' ') });

const COLUMNS: Record<string, (entry: AuditEntry) => Cell> = {
  'Time (UTC)': ({ createdAt }) => clock(createdAt),
  Kind: ({ kind }) => kind,
  Type: ({ type }) => type,
  Actor: ({ actor }) => actor.name,
  'Kind of actor': ({ actor }) => actor.kind,
  User: ({ user }) => user,
  Address: ({ address }) => address,
  Count: ({ count }) => count,
  'Last time (UTC)': ({ lastAt }) => clock(lastAt),
  Details: ({ data }) => JSON.stringify(data),
  'Project id': ({ projectId }) => projectId,
  'Session id': ({ sessionId }) => sessionId,
  'Key id': ({ keyId }) => keyId,
  Id: ({ id }) => id,
};

export function exportEntries(
  db: Queryable,
  { format, separator, ...filter }: ParsedInputOf<'audit.export'>,
): RawAnswer {
  const cellsOf = (entry: AuditEntry): Cell[] => Object.values(COLUMNS).map((cell) => cell(entry));
  const line = (entry: AuditEntry): string =>
    format === 'csv' ? csvLine(cellsOf(entry), separator) : `${JSON.stringify(entry)}\n`;

  async function* body(): AsyncIterable<string> {
    if (format === 'csv') yield BOM + csvLine(Object.keys(COLUMNS), separator);
    let cursor: string | undefined;
    do {
      const { items, nextCursor } = await readEntries(db, filter, BATCH, cursor);
      yield items.map(line).join('');
      cursor = nextCursor ?? undefined;
    } while (cursor);
  }

  return {
    body: body(),
    fileName: `audit-${new Date().toISOString().slice(0, 10)}.${format}`,
    mediaType: format === 'csv' ? 'text/csv; charset=utf-8' : 'application/x-ndjson',
  };
}
