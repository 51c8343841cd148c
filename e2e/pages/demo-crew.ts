// A supervisor with its workers, their messages, a store and two webhooks, for the screenshots and axe.
import type { Drover } from '../support/drover';
import { until } from '../support/until';
import { hire } from './crew';
import { chooseFromMenu } from './steps';

const REPORT = `All 14 tests of the cart pass.

Changed:
- cart.js: total() takes a coupon
- coupon.js: new, with the rules for expiry
- cart.test.js: three new cases
- README.md: a section on coupons

Not done: coupons that stack.`;

export async function furnishCrew(drover: Drover, project, receiver) {
  const projectId = project.id;
  const workspaceId = project.mainWorkspaceId;
  const webhook = await drover.api.call('webhooks.create', {
    ...{ name: 'Team chat', url: receiver.url, projectId },
    include: 'store.*,session.exited',
  });
  const lead = await hire(drover, drover.api, {
    ...{ workspaceId, name: 'Ship the coupons' },
    metadata: { ticket: 'SHOP-142', goal: 'Coupons work from the cart to the invoice' },
  });
  const workers = [];
  for (const name of ['Cart total', 'Checkout page', 'Invoice lines']) {
    const { id } = await lead.call('workspaces.create', { projectId, prompt: name });
    workers.push(await hire(drover, lead, { workspaceId: id, name, tags: ['coupons'] }));
  }
  const [cart, checkout, invoice] = workers;
  await cart.call('sessions.create', {
    workspaceId: cart.workspaceId,
    name: 'Run the tests',
    command: ['true'],
  });
  await hire(drover, drover.api, { workspaceId, name: 'Update dependencies' });
  await cart.rest();

  const ask = (to, text, timeoutSeconds) =>
    lead.call('messages.ask', { to: to.id, text, delivery: 'inbox', timeoutSeconds });
  const { request } = await ask(invoice, 'Does an invoice round before or after the discount?', 0.1);
  await invoice.call('messages.reply', { id: request.id, text: 'After it, to whole cents.' });
  const asking = ask(cart, 'Where do you stand with the total?', 60);
  const { items } = await cart.call('messages.receive', { waitSeconds: 60 });
  await cart.call('messages.reply', { id: items[0].id, text: REPORT });
  await asking;
  await cart.call('messages.send', {
    to: checkout.id,
    text: 'total() now takes the coupon as its second argument.',
  });
  // Nobody answers this one.
  void ask(checkout, 'Can the discount show before the address is known?', 3600).catch(() => undefined);
  await until(
    'the request',
    async () => (await drover.api.call('messages.list', { projectId })).items.length === 6,
  );

  await lead.call('driving.send', {
    id: checkout.id,
    text: 'Run the browser tests when you are done.',
    priority: 5,
  });
  await lead.call('store.set', { projectId, key: 'plan/order', value: 'cart, checkout, invoice' });
  await cart.call('store.set', { projectId, key: 'results/cart', value: REPORT });
  await invoice.call('store.set', { projectId, key: 'results/invoice', value: '{"passed": 9, "failed": 0}' });
  await until('the deliveries', () => receiver.requests.length >= 4);
  receiver.status = 503;
  await drover.api.call('webhooks.test', { id: webhook.id });
  await drover.api.call('webhooks.create', { name: 'Audit log', url: receiver.url, enabled: false });

  const press = (name) => (page) => page.getByRole('button', { name, exact: true }).click();
  const choose = (menu, item) => (page) => chooseFromMenu(page, menu, item);
  const tagged = `/projects/${projectId}?tag=coupons`;
  const store = `/projects/${projectId}/store`;
  const [ofLead, ofWorker] = [`/sessions/${lead.id}`, `/sessions/${checkout.id}`];
  /** By name: the address, what shows once the view is there, and the way to it. */
  return {
    crew: [
      '/',
      'text=Started by',
      (page) => page.getByRole('main').getByText('Update dependencies').scrollIntoViewIfNeeded(),
    ],
    supervisor: [ofLead, '[data-link=live]'],
    worker: [ofWorker, '[aria-label="Inputs: 2 queued"]'],
    family: [ofLead, 'text=Has started', choose('Session actions', 'Parent and children')],
    inputs: [ofWorker, 'text=Priority 5', choose('Session actions', 'Queued inputs')],
    metadata: [ofLead, 'text=SHOP-142', choose('Session actions', 'Metadata')],
    tagged: [tagged, 'text=Send to all', (page) => page.getByText('End all').scrollIntoViewIfNeeded()],
    broadcast: [tagged, 'text=Wait until each is idle', press('Send to all')],
    messages: [`/messages?project=${projectId}`, 'text=Waiting for a reply'],
    compose: [`/messages?session=${cart.id}`, 'text=once it is idle', press('Send a message')],
    store: [store, 'text=results/cart'],
    entry: [store, 'text=Edit results/cart', choose('Actions for results/cart', 'Edit')],
    webhooks: [`/settings/webhooks?webhook=${webhook.id}`, 'text=webhook.test'],
    newWebhook: ['/settings/webhooks', 'text=which is frequent', press('Add a webhook')],
  };
}
