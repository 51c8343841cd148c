// Issues from a stand-in that answers as GitHub Enterprise, GitLab and Gitea do.
import { once } from 'node:events';
import { createServer } from 'node:http';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { refusal, useDrover } from '@/e2e/support/suite';
import { taskProject } from '@/e2e/support/tasks';
import { sourcesOf } from './forges';
import { keyOf, parseReference } from './reference';

const answers = new Map();
const tokens = [];
const forge = createServer((request, response) => {
  tokens.push(request.headers.authorization);
  const [body, status = 200, headers = {}] = answers.get(request.url) ?? [{ message: 'Not Found' }, 404];
  response.writeHead(status, headers).end(JSON.stringify(body));
});
let host = '';
const drover = useDrover({}, async () => {
  await once(forge.listen(0, '127.0.0.1'), 'listening');
  host = `127.0.0.1:${forge.address().port}`;
});
afterAll(() => void forge.close());
const { call } = drover.api;

async function start() {
  await call('queue.update', { paused: true });
  const shop = await taskProject(drover);
  return { shop, queue: (issue, message?) => call('issues.queue', { id: shop.id, issue, message }) };
}

test('an issue has one task, which later messages continue with what is new', async () => {
  drover.write(
    '../data/agents.toml',
    `[agents.log]\ncommand = ["sh", "-c", 'echo "$0" > prompt']\npromptArgs = ["{prompt}"]`,
  );
  const shop = await taskProject(drover);
  const queue = (issue, message?) =>
    call('issues.queue', { id: shop.id, agent: 'log', land: 'auto', issue, message });
  const comments = [{ body: 'Me too', user: { login: 'first' } }];
  answers.set('/api/v1/repos/acme/shop/issues/14', [
    { title: 'Cart is empty', body: '```\r\n$(rm)\r\n```', pull_request: null },
  ]);
  answers.set('/api/v1/repos/acme/shop/issues/14/comments', [comments]);

  const task = await queue(`${host}/acme/shop#14`);
  expect(task).toMatchObject({
    title: '#14 Cart is empty',
    continued: false,
    issueUrl: `http://${host}/acme/shop/issues/14`,
  });
  await shop.becomes(task, 'done');
  expect(shop.read('prompt')).toContain(
    '````\nCart is empty\n\n```\n$(rm)\n```\n\n---\n\nComment by first:\n\nMe too\n````',
  );
  expect(await queue(`${task.issueUrl}#issuecomment-1`)).toMatchObject({
    id: task.id,
    status: 'done',
    continued: true,
  });

  comments.push({ body: 'Only on Mondays', user: { login: 'second' } });
  expect(await queue(task.issueUrl, 'See the comment')).toMatchObject({ id: task.id, status: 'queued' });
  await shop.becomes(task, 'done');
  expect(
    shop
      .read('prompt')
      .split('Now:')[1]
      .match(/See the comment|Me too|Mondays/g),
  ).toEqual(['See the comment', 'Mondays']);
  expect(new Set(tokens)).toEqual(new Set([undefined]));
});

test('GitLab and GitHub are read with their tokens, pages and redirects', async () => {
  const { shop, queue } = await start();
  const set = (name, value) => call('variables.set', { scope: 'project', id: shop.id, name, value });
  const lab = '/api/v4/projects/acme%2Fweb%2Fshop/issues/3';
  answers.set(lab, [{ title: 'Slow', description: null }]);
  answers.set(`${lab}/notes?sort=asc&per_page=100`, [
    [{ body: 'closed', system: true }],
    200,
    { link: `<http://${host}/page2>; rel="next"` },
  ]);
  answers.set('/page2', [[{ body: 'Very slow', author: { username: 'third' } }]]);
  await set('GITLAB_HOST', `http://${host}`);
  await set('GITLAB_TOKEN', 'dummy');
  const { prompt } = await queue(`http://${host}/acme/web/shop/-/issues/3`);
  expect([prompt.match(/closed|by third|Very slow/g), tokens.at(-1)]).toEqual([
    ['by third', 'Very slow'],
    'Bearer dummy',
  ]);

  await set('GITLAB_HOST', 'gitlab.example');
  answers.set('/api/v3/repos/acme/old/issues/5', [{}, 301, { location: '/moved' }]);
  answers.set('/moved', [{ title: 'Moved', body: 'Here' }]);
  answers.set('/api/v3/repos/acme/old/issues/5/comments?per_page=100', [[]]);
  tokens.length = 0;
  expect((await queue(`${host}/acme/old#5`)).title).toBe('#5 Moved');
  expect(new Set(tokens)).toEqual(new Set([undefined]));
});

test('a refusal says what to do', async () => {
  const { queue } = await start();
  answers.set('/api/v1/repos/a/b/issues/1', [{ title: 'A change', pull_request: {} }]);
  answers.set('/api/v3/repos/a/b/issues/2', [{}, 403, { 'x-ratelimit-remaining': '0' }]);
  expect((await refusal(queue(`${host}/a/b#1`))).message).toContain('pull request');
  expect((await refusal(queue(`${host}/a/b#2`))).code).toBe('rate_limited');
  expect(await refusal(queue(`${host}/a/b#3`))).toMatchObject({
    code: 'not_found',
    hint: expect.stringContaining('GITEA_TOKEN'),
  });
  expect((await refusal(queue('acme/shop#14'))).hint).toContain('github.com/owner/repo#14');
});

test('every spelling of an issue is the same issue, and a token goes only to its own host', () => {
  const name = fc.stringMatching(/^[a-zA-Z][\w-]{0,8}$/);
  const env = { GITHUB_TOKEN: 'hub', GITLAB_TOKEN: 'lab', GITEA_HOST: 'tea.example', GITEA_TOKEN: 'tea' };
  const hosts = {
    'github.com': 'Bearer hub',
    'gitlab.com': 'Bearer lab',
    'tea.example': 'token tea',
    'github.com.example': undefined,
  };
  fc.assert(
    fc.property(
      fc.constantFrom(...Object.keys(hosts)),
      name,
      name,
      fc.integer({ min: 1, max: 1e6 }),
      (site, owner, repo, n) => {
        const path = `${owner}/${repo}`;
        for (const text of [
          `${site}/${path}#${n}`,
          ` HTTP://${site.toUpperCase()}/${path}/issues/${n}/ `,
          `<https://${site}/${path}/-/issues/${n}?x=1#note_2>`,
          `${site}/${path}.git#${n}`,
        ]) {
          const reference = parseReference(text);
          expect(keyOf(reference)).toBe(`${site}/${path.toLowerCase()}#${n}`);
          for (const { headers, issueUrl } of sourcesOf(reference, env)) {
            expect(headers.authorization).toBe(hosts[site]);
            if (hosts[site])
              expect(issueUrl.startsWith(`https://${site.replace('github', 'api.github')}/`)).toBe(true);
          }
        }
      },
    ),
    { seed: 7, numRuns: 100 },
  );
});
