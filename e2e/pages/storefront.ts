// A small web shop in three workspaces, for the screenshots of previews, services and ports.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Drover } from '../support/drover';
import { until } from '../support/until';
import { scriptEdit } from './model-script';
import { viteProject } from './vite-app';

const STOREFRONT = {
  'index.html': `<!doctype html>
<meta charset="utf-8" />
<meta name="viewport" content="width=device-width" />
<link rel="stylesheet" href="/style.css" />
<header><b>Leaf &amp; Kettle</b><span>Teas · Cart (2)</span></header>
<h1>New this season</h1>
<main></main>
<script type="module" src="/main.js"></script>
`,
  'main.js': `const teas = [
  ['Sencha', 14, 95], ['Rooibos', 9, 18], ['Oolong', 18, 42],
  ['Earl Grey', 11, 215], ['Hibiscus', 8, 345], ['Mint', 7, 160],
];
document.querySelector('main').innerHTML = teas
  .map(([name, price, hue]) => \`<p style="--hue: \${hue}"><i></i><b>\${name}</b> €\${price}</p>\`)
  .join('');
`,
  'style.css': `body { margin: 0; font: 15px system-ui, sans-serif; color: #2b2a26; background: #fbf9f4; }
header { display: flex; justify-content: space-between; padding: 18px 24px; border-bottom: 1px solid #e8e3d6; }
aside { padding: 10px; text-align: center; color: white; background: #444; }
h1 { margin: 28px 24px 18px; font: 28px Georgia, serif; }
main { display: grid; grid-template-columns: repeat(auto-fill, minmax(150px, 1fr)); gap: 20px; padding: 0 24px 24px; }
p { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 8px 0; margin: 0; }
i { width: 100%; aspect-ratio: 1; border-radius: 10px;
  background: radial-gradient(circle closest-side, hsl(var(--hue) 45% 52%) 48%, white 49% 62%, hsl(var(--hue) 35% 88%) 63%); }
`,
  'api.js': `import { createServer } from 'node:http';

if (!process.env.STOCK_URL) throw new Error('STOCK_URL is not set');
createServer((request, response) => response.end('[]')).listen(process.env.PORT, '127.0.0.1');
`,
};

const WITH_API = `[services.api]
command = "node api.js"
maxRestarts = 0

[services.web]
command = "npm run dev -- --port $PORT --strictPort"
dependsOn = ["api"]
`;

export async function openStorefront(drover: Drover, model) {
  const { api } = drover;
  const project = await viteProject(drover, 'storefront', STOREFRONT);
  async function branchOff(prompt) {
    const { id, path } = await api.call('workspaces.create', { projectId: project.id, prompt });
    await until(prompt, async () => (await api.call('workspaces.get', { id })).status === 'ready');
    return { id, path };
  }

  const prompt = 'Announce free shipping';
  scriptEdit(
    model,
    prompt,
    { path: 'index.html', from: '<header>', to: '<aside>Free shipping on orders over €40</aside>\n<header>' },
    'A banner above the header now announces free shipping.',
  );
  const restyle = 'Make it the green of our tins';
  scriptEdit(
    model,
    restyle,
    { path: 'style.css', from: 'background: #444', to: 'background: #2f5d46' },
    'The banner is dark green now:\n\n- Its text stays white.\n- Nothing else on the page has changed.',
  );
  const { id } = await branchOff(prompt);
  const agent = await drover.session(undefined, { workspaceId: id, agent: 'pi', prompt });
  await drover.sees(agent.id, 'now announces');
  await api.call('sessions.prompt', { id: agent.id, text: restyle });
  await drover.sees(agent.id, 'has changed');
  const variables = { SHOP_URL: '{web.url}', PAYMENT_API_KEY: 'not-a-real-key' };
  for (const [name, value] of Object.entries(variables))
    await api.call('variables.set', { scope: 'workspace', id, name, value });

  const crashed = await branchOff('Read the stock from an API');
  writeFileSync(join(crashed.path, 'drover.toml'), WITH_API);
  const other = await branchOff('Sort teas by price');
  await api.call('services.startAll', { id: other.id });
  await drover.session(undefined, {
    workspaceId: project.mainWorkspaceId,
    name: 'Try it out',
    command: ['vite', '--port', '0'],
  });
  return { agent, stopped: project.mainWorkspaceId, crashed: crashed.id };
}
