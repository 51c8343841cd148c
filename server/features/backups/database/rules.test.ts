// A new table, secret column or use of the sealer fails here until rules.ts says what a backup does with it.
import { globSync, readFileSync } from 'node:fs';
import { is } from 'drizzle-orm';
import { getTableConfig, PgTable } from 'drizzle-orm/pg-core';
import { expect, test } from 'vitest';
import * as schema from '@/db/schema';
import { RULES } from './rules';

const tables = Object.values(schema)
  .filter((value) => is(value, PgTable))
  .map(getTableConfig);
const snake = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

test('every table has a rule, and foreign keys that the rule can follow', () => {
  expect(tables.map(({ name }) => name).filter((name) => !RULES[name])).toEqual([]);
  const adrift = tables.filter(
    ({ name, foreignKeys }) => RULES[name].belongs === 'keys' && !foreignKeys.length,
  );
  expect(adrift.map(({ name }) => name)).toEqual(['teams']);
  const wide = tables.filter(({ foreignKeys }) =>
    foreignKeys.some((key) => key.reference().columns.length > 1),
  );
  expect(wide.map(({ name }) => name)).toEqual([]);
});

test('every column that sounds secret is a hash, sealed, in a table of credentials, or said to be harmless', () => {
  const unknown = tables.flatMap(({ name, columns }) => {
    const { isCredential, hashes = {}, sealed = {}, harmless = [] } = RULES[name] ?? {};
    const known = [...Object.keys(hashes), ...Object.keys(sealed), ...harmless];
    return columns
      .map((column) => snake(column.name))
      .filter((column) => /hash|secret|seal|token|pass(word|phrase)|credential|(^|_)keys?$/.test(column))
      .filter((column) => !isCredential && !known.includes(column))
      .map((column) => `${name}.${column}`);
  });
  expect(unknown).toEqual([]);
});

test('whatever the server seals has a rule that carries it to another key', () => {
  const purposes = globSync('server/**/*.ts')
    .filter((path) => !/\.test\.ts$|\/sealed\.ts$/.test(path))
    // What it lends is made again whenever it does not open.
    .filter((path) => !path.endsWith('cluster/keys.ts'))
    .flatMap((path) => [...readFileSync(path, 'utf8').matchAll(/createSealer\([^,]+, '?([^')]+)/g)])
    .map((match) => match[1]);
  const carried = Object.values(RULES).flatMap(({ sealed = {} }) => Object.values(sealed));
  expect(new Set(purposes)).toEqual(new Set(carried.map(({ purpose }) => purpose)));
});
