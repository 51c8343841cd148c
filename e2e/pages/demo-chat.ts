// Two chats with the real pi, for the screenshots: one that has finished, and one that waits to run a command.
import type { Drover } from '../support/drover';
import { until } from '../support/until';
import { offerModels, scriptSteps } from './chat';

const ANSWER = `A cart of **$50 or more** now ships free. Below that, shipping is a flat $4.90:

\`\`\`js
import { withShipping } from './cart.js';

withShipping([{ price: 1200, count: 2 }]); // 2890
\`\`\`

| Cart | Shipping | To pay |
| --- | --- | --- |
| $24.00 | $4.90 | $28.90 |
| $60.00 | Free | $60.00 |

The checkout page still calls \`total\`, so it does not show this yet.`;

const SHIPPING = `  return sum;
}

const FREE_FROM_CENTS = 5000;

export function withShipping(items) {
  const sum = total(items);
  return sum >= FREE_FROM_CENTS ? sum : sum + 490;
}`;

export async function furnishChats(drover: Drover, model, projectId: string) {
  offerModels(drover, model, ['model', 'small']);
  const used = (prompt_tokens, completion_tokens) => ({ usage: { prompt_tokens, completion_tokens } });
  const work = [
    {
      reasoning:
        'Prices are in cents, so the threshold is 5000. A function of its own leaves the callers of total alone.',
      content: 'I will look at how the total is worked out first.',
      call: ['read', { path: 'cart.js' }],
      ...used(6200, 90),
    },
    {
      call: ['edit', { path: 'cart.js', edits: [{ oldText: '  return sum;\n}', newText: SHIPPING }] }],
      ...used(6900, 140),
    },
    {
      content: 'Now the tests, to be sure that nothing else has moved.',
      call: ['bash', { command: 'node --test --test-reporter=spec | sed -n 1,5p' }],
      ...used(7300, 40),
    },
    { content: ANSWER, ...used(14_100, 160) },
  ];

  async function start(prompt: string, allowed: number) {
    scriptSteps(model, prompt, work);
    const workspace = await drover.api.call('workspaces.create', { projectId, prompt });
    const session = await drover.session(undefined, { kind: 'chat', workspaceId: workspace.id, prompt });
    const pending = async () => (await drover.api.call('approvals.list', { sessionId: session.id })).items[0];
    for (let count = 0, last; count < allowed; count++) {
      await until('an approval', async () => ![undefined, last].includes((await pending())?.id));
      last = (await pending()).id;
      await drover.api.call('approvals.decide', { id: last, decision: 'allow' });
    }
    await until('the chat to rest', async () => (await drover.get(session.id)).activity !== 'working');
    return session;
  }
  return {
    finished: await start('Ship for free from $50', 2),
    asking: await start('Charge for shipping on small carts', 1),
  };
}
