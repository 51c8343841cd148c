// A night's tasks in every status, for the screenshots. The agent is the real pi, and the check is real.
import type { Drover } from '../support/drover';
import { heldAnswer, Script, toolCall } from '../support/script';
import { until } from '../support/until';
import { offerModels } from './chat';

const FILES = {
  'package.json': '{ "type": "module" }\n',
  'drover.toml': 'check = "node --test"\n',
  'price.js': 'export const gross = (net) => Math.round(net * 1.2);\n',
  'price.test.js': `import assert from 'node:assert';
import { test } from 'node:test';
import { gross } from './price.js';

test('tax is added', () => assert.equal(gross(100), 120));
`,
};
const PLAN = `# Search

## 1. Index the catalogue
## 2. Add a search endpoint
Dependencies: 1
## 3. Suggest as you type
Dependencies: 1
## 4. Build the results page
Dependencies: 2, 3
## 5. Document the search
Dependencies: 1, 4
`;

function writes(name: string, fields: string[]) {
  const content = `export function ${name}(item) {\n  return {\n${fields.map((field) => `    ${field}: item.${field},\n`).join('')}  };\n}\n`;
  return toolCall('write', { path: `${name}.js`, content });
}

export async function furnishTasks(drover: Drover) {
  const { call } = drover.api;
  const script = await new Script().start();
  offerModels(drover, script.mock, ['large', 'small']);
  const { id: projectId } = await drover.project('teashop', FILES);
  const options = { projectId, skipPermissions: true };
  const queue = (prompt: string, answers: unknown[], fields = {}) =>
    call('tasks.create', { ...options, prompt: script.on(prompt, ...answers), ...fields });
  const counts = async (status: string, total: number) =>
    until(
      `${total} in ${status}`,
      async () => (await call('tasks.board', {})).columns[status].total === total,
    );
  const busy = (command: string) => [toolCall('bash', { command }), heldAnswer('')];
  await call('queue.updateSettings', { id: projectId, repairs: 0 });

  await queue('Add a sitemap', [writes('sitemap', ['url', 'changedAt']), 'Added.'], { land: 'auto' });
  await call('tasks.create', {
    projectId,
    title: 'Pin the Node version',
    command: 'echo 24 > .nvmrc',
    land: 'auto',
  });
  const reviewed = await queue('Export orders as CSV', [
    writes('orderRow', ['id', 'placedAt', 'customer', 'total', 'currency']),
    'Each order is now one row:\n\n- `orderRow` picks the five columns.\n- Totals stay in cents, as the books have them.',
  ]);
  const failed = await queue('Use the reduced tax rate for tea', [
    toolCall('write', { path: 'price.js', content: FILES['price.js'].replace('1.2', '1.07') }),
    'The rate is now 7%.',
  ]);
  await queue('Round prices for Switzerland', ['Should prices round to 5 or to 10 centimes?']);
  const labels = [
    writes('label', ['name', 'origin', 'harvest', 'weight']),
    writes('label', ['name', 'origin']),
  ];
  const prompt = script.on(
    'Print labels for tins',
    () => labels.shift(),
    'A label is made by `label(item)`.',
  );
  const race = await call('races.create', {
    ...options,
    prompt,
    agents: 'pi=scripted/large,pi=scripted/small',
  });
  await counts('done', 2);
  await counts('review', 3);
  await counts('failed', 2);

  await call('queue.update', { concurrency: 2 });
  script.on('Index the catalogue', writes('indexEntry', ['name', 'origin', 'notes']), 'Indexed.');
  script.on('Add a search endpoint', ...busy('grep -rn listen .'));
  script.on('Suggest as you type', ...busy('cat indexEntry.js'));
  const plan = await call('plans.import', {
    id: projectId,
    text: PLAN,
    skipPermissions: true,
    land: 'auto',
    start: true,
  });
  await until(
    'the second round',
    () => script.request('Add a search endpoint') && script.request('Suggest as you type'),
  );
  await queue('Send a mail when an order ships', [], { priority: 5 });
  await queue('Add dark mode to the shop', []);
  const schedule = { projectId, timeZone: 'Europe/Berlin' };
  await call('schedules.create', {
    ...schedule,
    title: 'Update dependencies',
    cron: '0 4 * * *',
    command: 'npm update',
  });
  await call('schedules.create', {
    ...schedule,
    title: 'Hunt for dead code',
    cron: '30 6 * * 6',
    prompt: 'Remove unused code',
  });
  return { projectId, reviewed: reviewed.id, failed: failed.id, race: race.id, plan: plan.planId };
}
