// Projects with tasks, as the tests use them.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Drover } from './drover';
import { until } from './until';

let count = 0;

/** `check` goes into the project's drover.toml. */
export async function taskProject(drover: Drover, { check = '', files = {}, settings = {} } = {}) {
  const { call } = drover.api;
  const toml = check ? { 'drover.toml': `check = ${JSON.stringify(check)}\n` } : {};
  const project = await drover.project(`shop${++count}`, { 'README.md': '# Shop\n', ...toml, ...files });
  const { id, path } = project;
  if (Object.keys(settings).length > 0) await call('queue.updateSettings', { id, ...settings });
  const get = (task) => call('tasks.get', { id: task.id });

  /** Waits until the task has this status, or these fields, and gives it. */
  async function becomes(task, wanted) {
    const fields = Object.entries(typeof wanted === 'string' ? { status: wanted } : wanted);
    let now;
    await until(
      () => `${JSON.stringify(wanted)} in ${JSON.stringify(now)}\n${drover.output}`,
      async () => ((now = await get(task)), fields.every(([name, value]) => now[name] === value)),
      80_000,
    );
    return now;
  }

  return {
    ...{ ...project, get, becomes },
    /** A string is a command that lands by itself. */
    add: (what, fields = {}) =>
      call('tasks.create', {
        projectId: id,
        ...(typeof what === 'string' ? { command: what, land: 'auto' } : what),
        ...fields,
      }),
    git: (...args: string[]) => drover.git(path, ...args),
    read: (name: string) => (existsSync(join(path, name)) ? readFileSync(join(path, name), 'utf8') : null),
    commit(name: string, content: string) {
      drover.write(join(project.name, name), content);
      drover.git(path, 'add', name);
      drover.git(path, 'commit', '--message', `Change ${name}`);
    },
    folderOf: async (task) => (await call('workspaces.get', { id: task.workspaceId })).path,
    history: async (task) => (await call('tasks.history', { id: task.id })).items.reverse(),
    /** The inbox's item about the task, once it is of that kind. */
    told: (task, kind) =>
      until(`a ${kind} item in the inbox`, async () =>
        (await call('inbox.list', {})).items.find((item) => item.url.endsWith(task.id) && item.kind === kind),
      ),
  };
}

/** A shell line that stops until the test opens it. */
export function latch(drover: Drover) {
  const name = `latch${++count}`;
  return {
    wait: `touch ~/${name}.reached; until [ -e ~/${name} ]; do sleep 0.05; done`,
    reached: () => until(`${name} to be reached`, () => existsSync(join(drover.home, `${name}.reached`))),
    open: () => void drover.write(name, ''),
  };
}
