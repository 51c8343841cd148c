// Which rows go into a backup, as SQL.
import { quoteName, quoteText, type Reference, type Table } from './catalog';
import { ruleOf } from './rules';

export type Whose = { kind: 'everything' } | { kind: 'team' | 'user'; id: string };

export interface Selection {
  where: (table: string) => string;
  /** Null in place of a reference to something that stays behind. */
  valueOf(table: Table, column: string): string;
}

/** A user is whole without their team. */
export const isOptional = (table: string, reference: Reference): boolean =>
  reference.isOptional || table === 'users';

export function select(tables: Table[], whose: Whose, withSecrets: boolean): Selection {
  const idsOf = (table: string, key = 'id'): string =>
    `select ${quoteName(key)} from ${quoteName(table)} where ${where(table)}`;
  const leadsInside = ({ column, table, to }: Reference): string =>
    `${quoteName(column)} in (${idsOf(table, to)})`;

  function inScope(table: string): string {
    if (whose.kind === 'everything') return 'true';
    const id = quoteText(whose.id);
    if (table === 'teams') return whose.kind === 'team' ? `id = ${id}` : 'false';
    if (table === 'users') return `${whose.kind === 'team' ? 'team_id' : 'id'} = ${id}`;
    const { belongs } = ruleOf(table);
    if (belongs !== 'keys') return belongs === 'server' ? 'false' : belongs(idsOf);
    const ties = needed(table).map(({ column }) => `${quoteName(column)} is not null`);
    return (ties.length > 0 ? ties : referencesOf(table).map(leadsInside)).join(' or ') || 'false';
  }

  const referencesOf = (table: string): Reference[] =>
    tables.find(({ name }) => name === table)?.references ?? [];
  const needed = (table: string): Reference[] => referencesOf(table).filter((one) => !isOptional(table, one));

  function where(table: string): string {
    if (!withSecrets && ruleOf(table).isCredential) return 'false';
    const conditions = needed(table)
      .filter((reference) => where(reference.table) !== 'true')
      .map((reference) => `(${quoteName(reference.column)} is null or ${leadsInside(reference)})`);
    return conditions.length === 0 ? inScope(table) : [`(${inScope(table)})`, ...conditions].join(' and ');
  }

  return {
    where,
    valueOf({ name, references }, column) {
      const loose = references.find((one) => one.column === column && isOptional(name, one));
      return loose && where(loose.table) !== 'true'
        ? `case when ${leadsInside(loose)} then ${quoteName(column)} end`
        : quoteName(column);
    },
  };
}
