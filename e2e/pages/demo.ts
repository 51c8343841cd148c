// Two small projects with agents at work in them, for the screenshots.
import type { Drover } from '../support/drover';
import { scriptEdit } from './model-script';

const SHOP = {
  'package.json': '{ "type": "module" }\n',
  'cart.js': `export function total(items) {
  let sum = 0;
  for (const { price, count } of items) sum += price * count;
  return sum;
}
`,
  'server.js': `import { createServer } from 'node:http';
import { total } from './cart.js';

const server = createServer((request, response) => response.end(String(total([]))));
server.listen(0, '127.0.0.1', () => console.log('The shop is on port', server.address().port));
`,
  'cart.test.js': `import assert from 'node:assert';
import { test } from 'node:test';
import { total } from './cart.js';

test('an empty cart costs nothing', () => assert.equal(total([]), 0));
test('prices are multiplied by counts', () => {
  assert.equal(total([{ price: 4, count: 3 }]), 12);
});

// To do: coupons
`,
};
const BILLING = {
  'retry.js': 'export const delayMs = () => 1000;\n',
  'invoice.js': 'export const dueInDays = 14;\n',
  'migrate.sh': `echo '2 migrations are pending:'
echo '  0007_invoice_currency'
echo '  0008_drop_legacy_totals'
printf 'Apply them to the staging database? [y/n] '
read answer
`,
};

export async function furnish(drover: Drover, model) {
  const shop = await drover.project('shop', SHOP);
  const billing = await drover.project('billing', BILLING);
  drover.write(
    '.pi/agent/settings.json',
    JSON.stringify({ defaultProvider: 'scripted', defaultModel: 'model', quietStartup: true }),
  );
  const start = (project, fields) =>
    drover.session(undefined, { workspaceId: project.mainWorkspaceId, ...fields });

  async function startAgent(project, prompt) {
    const { id } = await drover.api.call('workspaces.create', { projectId: project.id, prompt });
    return drover.session(undefined, { workspaceId: id, agent: 'pi', prompt });
  }

  const coupons = 'Let the cart total take a coupon';
  const withCoupon = SHOP['cart.js']
    .replace('(items)', '(items, coupon)')
    .replace(
      'return sum;',
      'if (!coupon || coupon.expiresAt < Date.now()) return sum;\n  return Math.round(sum * (1 - coupon.percent / 100));',
    );
  scriptEdit(
    model,
    coupons,
    { path: 'cart.js', from: SHOP['cart.js'], to: withCoupon },
    '`total` now takes an optional coupon:\n\n- An expired coupon is ignored.\n- The result is rounded to whole cents.\n- Callers without a coupon are unchanged.',
  );
  const testIt = 'Add a test for it';
  const couponTest = `test('a coupon takes its share off', () => {
  const coupon = { percent: 25, expiresAt: Infinity };
  assert.equal(total([{ price: 400, count: 1 }], coupon), 300);
});`;
  scriptEdit(
    model,
    testIt,
    { path: 'cart.test.js', from: '// To do: coupons', to: couponTest },
    'The cart now has a test for coupons:\n\n- A 25% coupon takes 400 down to 300.\n- The two older tests are as they were.',
  );
  const refunds = 'Leave refunded items out of the total';
  scriptEdit(
    model,
    refunds,
    {
      path: 'cart.js',
      from: 'total(items) {',
      to: 'total(all) {\n  const items = all.filter(({ refunded }) => !refunded);',
    },
    'Refunded items no longer count.\nThey stay in the cart, for the receipt.',
  );
  const terms = 'Give invoices 30 days';
  scriptEdit(
    model,
    terms,
    { path: 'invoice.js', from: '14', to: '30' },
    'New invoices are due in 30 days.\nThose already sent keep their date.',
  );
  const backoff = 'Back off when a webhook fails';
  scriptEdit(
    model,
    backoff,
    { path: 'retry.js', from: '() => 1000', to: '(attempt) => 1000 * 2 ** attempt' },
    'The delay now doubles with each attempt.'.padEnd(5000),
    { latency: 500, chunkSize: 20 },
  );

  await start(shop, { command: ['node', 'server.js'], name: 'Dev server' });
  await start(billing, { command: ['sh', 'migrate.sh'], name: 'Migrate staging' });
  const finished = await startAgent(billing, terms);
  const working = await startAgent(billing, backoff);
  const rival = await startAgent(shop, refunds);
  const agent = await startAgent(shop, coupons);
  await drover.sees(agent.id, 'are unchanged');
  await drover.api.call('sessions.prompt', { id: agent.id, text: testIt });
  await drover.sees(agent.id, 'as they were');
  await drover.sees(finished.id, 'keep their date');
  await drover.sees(working.id, 'each attempt');
  await drover.sees(rival.id, 'for the receipt');
  return { shop, agent };
}
