import { expect, test } from 'vitest';
import { wordsOf } from './words';

test.each([
  ['backup.created', { name: 'manual.drover-backup' }, 'made a backup'],
  ['webhook.created', { name: 'CI', host: 'localhost' }, 'added the webhook CI'],
  ['project.renamed', { previousName: 'shop-old', name: 'shop' }, 'renamed the project shop-old to shop'],
  ['session.created', { name: 'art' }, 'started art'],
  ['file.saved', { path: 'cart.js' }, 'saved cart.js'],
  ['variable.set', { scope: 'project', variable: 'PORT' }, 'set the variable PORT of the project'],
  ['git.branch_deleted', { name: 'old', branch: 'main' }, 'deleted the branch old from main'],
  ['git.fetched', { branch: null }, 'fetched in a workspace'],
  ['task.deleted', { title: 'Tidy up' }, 'deleted the task Tidy up'],
  ['user.created', { username: 'ada', role: 'viewer' }, 'joined as a viewer'],
  ['user.created', { username: 'bob', role: 'viewer' }, 'created the user bob'],
])('%s with %j names what it is about once', (type, data, deed) => {
  const actor = { kind: 'user', id: 'ada', name: 'ada' };
  expect(wordsOf({ id: 'e1', kind: 'change', projectId: 'shop', actor, type, data }).deed).toBe(deed);
});
