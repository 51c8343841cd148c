// npm run test:agents -- [chat|terminal] [AGENT…]: runs real agents, and holds them to the tables in the docs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import packageJson from '../../package.json';
import { CHECKOUT } from '../support/drover';
import type { Kind } from './add-agent';
import { CHAT_CHECKS } from './chat-checks';
import { recover } from './chat-steps';
import { versionsOf } from './install';
import { SUBJECTS } from './subjects';
import { formatTable, readTable, type Table } from './table';
import { TERMINAL_CHECKS } from './terminal-checks';
import { startTrial } from './trial';

const DOCS = 'docs/agent-support.md';
const KINDS = {
  chat: { corner: 'In a chat', checks: CHAT_CHECKS },
  terminal: { corner: 'In a terminal', checks: TERMINAL_CHECKS },
};

const words = process.argv.slice(2);
const known = [...Object.keys(KINDS), ...Object.keys(SUBJECTS)];
const unknown = words.find((word) => !known.includes(word));
if (unknown) {
  console.error(`There is no ${unknown} to test. Choose from ${known.join(', ')}.`);
  process.exit(2);
}

/** All of them, unless some are named. */
function chosen(all: object): string[] {
  const named = Object.keys(all).filter((name) => words.includes(name));
  return named.length ? named : Object.keys(all);
}

/** Its column of the table. */
async function tryAgent(agent: string, kind: Kind): Promise<Map<string, string>> {
  const { name, programs } = SUBJECTS[agent];
  const [set, packageName] = programs[kind] ?? [];
  const version = set
    ? versionsOf(set)[packageName]
    : packageJson.dependencies['@earendil-works/pi-coding-agent'];
  const cells = new Map([['Version', version]]);
  const trial = await startTrial(agent, kind);
  for (const [row, check] of Object.entries(KINDS[kind].checks)) {
    try {
      const outcome = (await check(trial)) ?? 'yes';
      cells.set(row, outcome || 'no');
    } catch (error) {
      cells.set(row, 'FAILED');
      console.error(error);
      if (kind === 'chat') await recover(trial);
    }
    console.error(`${name}, ${kind}, ${row}: ${cells.get(row)}`);
  }
  await trial.stop();
  return cells;
}

const differences: string[] = [];
for (const kind of chosen(KINDS) as Kind[]) {
  const { corner } = KINDS[kind];
  const table: Table = new Map();
  for (const agent of chosen(SUBJECTS)) {
    for (const [row, cell] of await tryAgent(agent, kind))
      table.set(row, (table.get(row) ?? new Map()).set(SUBJECTS[agent].name, cell));
  }
  console.log(`\n${formatTable(corner, table)}\n`);
  const documented = readTable(readFileSync(join(CHECKOUT, DOCS), 'utf8'), corner);
  for (const row of new Set([...table.keys(), ...documented.keys()])) {
    for (const name of table.get('Version')!.keys()) {
      const [seen, promised] = [table, documented].map((source) => source.get(row)?.get(name) ?? 'nothing');
      if (seen !== promised || seen === 'FAILED')
        differences.push(`${corner}, ${name}, ${row}: the run gave ${seen}, and ${DOCS} says ${promised}.`);
    }
  }
}
console.log(differences.join('\n') || `Every agent did what ${DOCS} says.`);
process.exit(differences.length ? 1 : 0);
