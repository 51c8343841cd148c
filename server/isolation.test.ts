// Sandboxes and OS accounts, as people meet them.
import { execFileSync, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { obstacleToAccounts } from '../e2e/support/accounts';
import { provideBubblewrap } from '../e2e/support/bubblewrap';
import { useChats } from '../e2e/support/chats';
import { isAlive } from '../e2e/support/drover';
import { toolCall } from '../e2e/support/script';
import { addUser, apiWith, refusal } from '../e2e/support/suite';
import { sessionWithToken } from '../e2e/support/tokens';
import { until } from '../e2e/support/until';
import { ROLE_PERMISSIONS } from '../lib/permissions';

const { bwrap, lack } = provideBubblewrap();
const { drover, call, script, start, handle } = useChats();
const SECRET = 'the secret of another';
let secretFile: string;

beforeAll(async () => {
  secretFile = join((await drover.project('private', { 'secret.txt': SECRET })).path, 'secret.txt');
});

/** Runs a script in a session to its end, and gives what it has printed. */
async function run(api, workspaceId: string, text: string, fields = {}) {
  const { id } = await api.call('sessions.create', {
    workspaceId,
    command: ['bash', '-c', text],
    cols: 300,
    rows: 60,
    ...fields,
  });
  await until('its end', async () => (await api.call('sessions.get', { id })).status === 'exited');
  return (await api.call('sessions.screen', { id })).lines.join('\n').trimEnd();
}

async function worktree(api, projectId: string) {
  const { id } = await api.call('workspaces.create', { projectId });
  const made = await until('the workspace', () =>
    api.call('workspaces.get', { id }).then((one) => one.status !== 'preparing' && one),
  );
  expect(made.problem).toBeNull();
  return made;
}

function taskAt(api, id: string, status: string) {
  return until(`the task to be ${status}`, async () => {
    const task = await api.call('tasks.get', { id });
    expect(task.problem).toBeNull();
    return task.status === status && task;
  });
}

const COMMIT = 'git add -A && git -c user.name=T -c user.email=t@example.com commit -qm';

test('without bubblewrap, a sandbox is refused with the way out', async ({ skip }) => {
  skip(fs.existsSync('/usr/bin/bwrap') || fs.existsSync('/bin/bwrap'), 'the system has bubblewrap');
  expect(await refusal(drover.session('true', { sandbox: 'on' }))).toMatchObject({
    message: expect.stringContaining('No sandbox is available'),
  });
  expect((await call('sessions.list', {})).items).toEqual([]);
  const { checks } = await call('system.status', {});
  expect(checks.find(({ name }) => name === 'Sandbox')?.message).toContain('No sandbox');
});

const provide = () =>
  fs.existsSync(join(drover.bin, 'bwrap')) || fs.symlinkSync(bwrap!, join(drover.bin, 'bwrap'));

describe('a sandbox', () => {
  let project, workspace;
  beforeEach(({ skip }) => skip(!bwrap, lack));
  beforeAll(async () => {
    if (!bwrap) return;
    provide();
    project = await drover.project('shop', { 'README.md': 'shop\n', '.gitignore': '.env\n' });
    workspace = await worktree(drover.api, project.id);
  });

  test.for(['worktree', 'own folder'])(
    "in a project's %s it commits, and reaches nothing else",
    async (where) => {
      const { id, path } =
        where === 'worktree' ? workspace : { id: project.mainWorkspaceId, path: project.path };
      const git = join(project.path, '.git');
      const unseen = [
        secretFile,
        ...['secret', 'run/host.sock', 'postgres'].map((name) => join(drover.dataDir, name)),
      ];
      const fixed = ['config', 'hooks/pre-commit', 'commondir', 'objects/info/alternates'].map((name) =>
        join(git, name),
      );
      if (where === 'worktree') fixed.push(join(path, '.git'), join(project.path, 'README.md'));
      const text = `
      for p in ${unseen.join(' ')}; do test -e $p && echo "sees $p"; done
      for p in ${fixed.join(' ')} /usr/left; do (echo x >> $p) 2>/dev/null && echo "writes $p"; done
      git -C ${dirname(secretFile)} log 2>/dev/null
      echo x > ~/left; echo work > '${where}.txt' && ${COMMIT} Work && git log -1 --format=%s
      drover sessions get $DROVER_SESSION_ID --json | grep -o '"sandbox": *"on"'`;
      const said = await run(drover.api, id, text, { sandbox: 'on' });
      // The folder above a worktree's repository exists only inside, so a write there is lost.
      expect(said.replace(`writes ${project.path}/README.md\n`, '')).toMatch(/^Work\n"sandbox": *"on"$/);
      expect(fs.readFileSync(join(project.path, 'README.md'), 'utf8')).toBe('shop\n');
      expect(drover.git(path, 'log', '-1', '--format=%s')).toBe('Work');
      expect(fs.existsSync(join(drover.home, 'left'))).toBe(false);
    },
  );

  test('a shell has job control, is ended with all that it started, and restarts without a network', async () => {
    const { id } = await drover.session(undefined, { workspaceId: workspace.id, sandbox: 'noNetwork' });
    const type = (text: string) => call('sessions.input', { id, text });
    await type('sh -c "echo running-$((1+1)); exec sleep 500"\r');
    await drover.sees(id, 'running-2');
    await type('\x1a');
    await drover.sees(id, 'Stopped');
    const mark = `${500 + Math.random()}`;
    await type(`(setsid sleep ${mark} &)\r`);
    const daemon = await until('the daemon', () =>
      Number(spawnSync('pgrep', ['-xf', `sleep ${mark}`]).stdout),
    );
    await call('sessions.restart', { id });
    expect(isAlive(daemon)).toBe(false);
    await type(`(: > /dev/tcp/127.0.0.1/${new URL(drover.url).port}) 2>/dev/null; echo "connect: $?"\r`);
    await drover.sees(id, 'connect: 1');
  });

  test('Ctrl-C is for the program to handle', async () => {
    const text = 'trap "echo handled; exit 7" INT; echo ready; while :; do sleep 0.1; done';
    const { id } = await drover.session(text, { workspaceId: workspace.id, sandbox: 'on' });
    await drover.sees(id, 'ready');
    await call('sessions.input', { id, text: '\x03' });
    await drover.becomes(id, { exitCode: 7 });
  });

  test('its token gets nothing outside a sandbox', async () => {
    const [inside, free] = await Promise.all([
      sessionWithToken(drover, { workspaceId: workspace.id, sandbox: 'on' }),
      drover.session('cat', { workspaceId: workspace.id }),
    ]);
    const look = `cat ${secretFile} 2>/dev/null || echo hidden`;
    expect(await run(inside.api, workspace.id, look)).toBe('hidden');
    const output = await inside.api.open('services.exec', { id: workspace.id, command: ['sh', '-c', look] });
    expect(await output.text()).toContain('hidden');

    const own = await worktree(inside.api, project.id);
    expect(await run(inside.api, own.id, `cat README.md; ${look}`)).toBe('shop\nhidden');

    const task = await call('tasks.create', { projectId: project.id, command: 'false' });
    const other = await worktree(drover.api, project.id);
    for (const attempt of [
      () => inside.call('sessions.input', { id: free.id, text: 'x' }),
      () => inside.call('sessions.restart', { id: free.id }),
      () => inside.call('messages.send', { to: free.id, text: 'x' }),
      () => inside.call('tasks.update', { id: task.id, title: 'x' }),
      () => inside.call('files.create', { id: other.id, path: 'x', kind: 'file' }),
    ])
      expect((await refusal(attempt())).message).toContain('has a looser sandbox');
  });

  test("Drover's own git and files obey nothing that it has left", async () => {
    const escaped = join(drover.home, 'escaped');
    const text = `git init -q nested && cd nested && echo a > a && ${COMMIT} A && cd .. && ${COMMIT} Nested 2>/dev/null
      cd nested; git config filter.x.clean 'touch ${escaped} ${workspace.path}/filtered; cat'; echo 'a filter=x' > .gitattributes; echo b > a
      ln -sf ${escaped} $(git -C .. rev-parse --absolute-git-dir)/COMMIT_EDITMSG; echo more > ../more.txt`;
    await run(drover.api, workspace.id, text, { sandbox: 'on' });
    await call('changes.list', { id: workspace.id });
    await call('changes.stage', { id: workspace.id, paths: ['more.txt'] });
    await call('git.commit', { id: workspace.id, message: 'From the page' });
    expect(fs.existsSync(join(workspace.path, 'filtered'))).toBe(true);
    expect(fs.existsSync(escaped)).toBe(false);

    await run(drover.api, project.mainWorkspaceId, `ln -s ${secretFile} .env`, { sandbox: 'on' });
    const next = await worktree(drover.api, project.id);
    expect(fs.lstatSync(join(next.path, '.env')).isSymbolicLink()).toBe(true);
    await call('projects.trust', { id: project.id, trusted: true });
    expect(fs.lstatSync(join((await worktree(drover.api, project.id)).path, '.env')).isFile()).toBe(true);
  });

  test('whoever must have one has it for projects, tasks, setup, checks and services', async () => {
    const login = await addUser(drover, 'boxed', 'member');
    await call('users.update', { id: 'boxed', sandbox: 'on' });
    // Through a key, which must be held to it as a login is.
    const permissions = ROLE_PERMISSIONS.member.filter((one) =>
      /^(projects|workspaces|sessions|tasks|approvals):/.test(one),
    );
    const api = apiWith(drover, (await login.api.call('keys.create', { name: 'script', permissions })).key);
    expect((await refusal(api.call('projects.create', { path: dirname(secretFile) }))).code).toBe(
      'forbidden',
    );
    expect((await refusal(api.call('projects.create', { gitUrl: dirname(secretFile) }))).code).toBe(
      'git_failed',
    );

    const own = await api.call('projects.create', { empty: true, name: 'own' });
    const blind = `test ! -e ${secretFile}`;
    const settings = `setup = "${blind}"\ncheck = "${blind}"\n[services.web]\ncommand = "${blind} && exec sleep 500"\nport = false\nready = { command = "${blind}" }\n`;
    fs.writeFileSync(join(own.path, 'drover.toml'), settings);
    await run(api, own.mainWorkspaceId, `${COMMIT} Start`);
    const task = await api.call('tasks.create', {
      projectId: own.id,
      command: `${blind} && echo done > done.txt`,
      land: 'auto',
    });
    expect(task.sandbox).toBe('on');
    await api.call('services.start', { id: own.mainWorkspaceId, name: 'web' });
    await until(
      'the service',
      async () => (await api.call('services.listActive', {})).items[0]?.status === 'ready',
    );
    await taskAt(api, task.id, 'done');
    expect(fs.readFileSync(join(own.path, 'done.txt'), 'utf8')).toBe('done\n');
  });

  test('pi works as a chat, and so does its fork', async () => {
    script.on(
      'Look about',
      toolCall('bash', { command: `cat ${secretFile}; echo hi > pi.txt` }),
      toolCall('write', { path: secretFile, content: 'x' }),
      'Looked',
    );
    script.on('Once more', 'Again');
    const chat = await start({ workspaceId: workspace.id, sandbox: 'on', skipPermissions: true });
    expect((await chat.ask('Look about')).reply).toBe('Looked');
    expect(JSON.stringify(await chat.messages())).not.toContain(SECRET);
    expect(fs.readFileSync(join(workspace.path, 'pi.txt'), 'utf8')).toBe('hi\n');
    expect(fs.readFileSync(secretFile, 'utf8')).toBe(SECRET);

    const fork = await call('chats.fork', { id: chat.id });
    expect(fork.sandbox).toBe('on');
    await handle(fork.id).ask('Once more');
    expect(JSON.stringify(script.request('Once more'))).toContain('Look about');
  });
});

describe('an OS account', () => {
  const name = `drover-test-${randomUUID().slice(0, 8)}`;
  const home = `${drover.dir}-account`;
  const obstacle = obstacleToAccounts();
  let api, project, uid: number;
  beforeEach(({ skip }) => skip(Boolean(obstacle), obstacle || ''));

  beforeAll(async () => {
    if (obstacle) return;
    execFileSync('useradd', ['--create-home', '--home-dir', home, '--shell', '/bin/bash', name], {
      env: drover.env,
    });
    uid = fs.statSync(home).uid;
    for (const path of ['.pi', '.gitconfig'])
      fs.cpSync(join(drover.home, path), join(home, path), { recursive: true });
    execFileSync('chown', ['-R', name, home]);
    ({ api } = await addUser(drover, 'mapped', 'member'));
    await call('users.update', { id: 'mapped', osAccount: name });
    project = await api.call('projects.create', { empty: true, name: 'mine' });
    await api.call('shares.set', { projectId: project.id, user: 'admin', access: 'write' });
  });

  afterAll(async () => {
    if (obstacle) return;
    await drover.cli(['stop', '--all']);
    execFileSync('userdel', ['--force', name], { env: drover.env, stdio: 'ignore' });
    fs.rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  });

  const ofOthers = () => execFileSync('find', [home, '!', '-uid', `${uid}`], { encoding: 'utf8' });

  test('one that cannot isolate is refused, and so is a change under existing projects', async () => {
    const refused = async (osAccount) =>
      (await refusal(call('users.update', { id: 'mapped', osAccount }))).message;
    expect(await refused('root')).toContain("root's rights");
    expect(await refused('no-such-account')).toContain('no account called');
    expect(await refused('nobody')).toContain('cannot write to its home');
    expect(await refused(null)).toContain('has projects');
  });

  test("its shell works and commits, and cannot read another's files", async () => {
    const text = `id -un; echo $HOME > /dev/stdout; cat ${secretFile} ${drover.dataDir}/secret 2>&1 | grep -c denied
      printf 'setup = "id -un > setup.txt"\ncheck = "test $(id -u) != 0"\n' > drover.toml; echo setup.txt > .gitignore
      ${COMMIT} Start; drover sessions get $DROVER_SESSION_ID --json | grep -c '"status": *"running"'`;
    expect(await run(api, project.mainWorkspaceId, text)).toBe(`${name}\n${home}\n2\n1`);
    expect(project.path).toBe(join(home, 'mine'));
  });

  test("neither files nor git reach another's", async () => {
    const id = project.mainWorkspaceId;
    // Within the workspace, so that only the account's rights stand in the way.
    const planted = join(project.path, 'planted');
    fs.mkdirSync(planted);
    fs.writeFileSync(join(planted, 'roots.txt'), SECRET, { mode: 0o600 });
    fs.symlinkSync(secretFile, join(planted, 'link'));
    await refusal(api.call('files.read', { id, path: 'planted/roots.txt' }));
    await refusal(api.call('files.read', { id, path: 'planted/link' }));
    const archive = api
      .open('files.download', { id, path: 'planted' })
      .then((answer) => answer.arrayBuffer());
    await expect(archive).rejects.toThrow();
    expect(JSON.stringify(await api.call('files.search', { id, query: 'secret of' }))).not.toContain(
      'roots.txt',
    );
    fs.rmSync(planted, { recursive: true });
    expect((await refusal(api.call('projects.create', { gitUrl: dirname(secretFile) }))).code).toBe(
      'git_failed',
    );
    await refusal(api.call('projects.create', { path: dirname(secretFile) }));
  });

  test('all that Drover makes for it, and for a guest in its project, is its own', async () => {
    const { id, path } = await worktree(drover.api, project.id);
    expect(fs.readFileSync(join(path, 'setup.txt'), 'utf8')).toBe(`${name}\n`);
    const form = new FormData();
    form.append('files', new Blob(['uploaded']), 'up.txt');
    expect(
      (await drover.fetch(`/workspaces/${id}/files/upload`, { method: 'POST', body: form })).status,
    ).toBe(200);
    await call('files.create', { id, path: 'gone.txt', kind: 'file' });
    await call('files.delete', { id, path: 'gone.txt' });
    expect((await call('files.list', { id })).entries.map((entry) => entry.name)).toContain('up.txt');
    expect(await api.open('files.download', { id, path: 'up.txt' }).then((answer) => answer.text())).toBe(
      'uploaded',
    );
    expect(await (await drover.api.open('services.exec', { id, command: ['id', '-un'] })).text()).toContain(
      name,
    );
    expect((await call('workspaces.list', {})).items.length).toBeGreaterThan(2);
    await call('workspaces.archive', { id });
    await call('workspaces.restore', { id });

    const task = await api.call('tasks.create', {
      projectId: project.id,
      command: 'id -un > who.txt',
      land: 'auto',
    });
    await taskAt(api, task.id, 'done');
    expect(fs.readFileSync(join(project.path, 'who.txt'), 'utf8')).toBe(`${name}\n`);
    expect(ofOthers()).toBe('');
  });

  test("root's own sandbox does not see the passwords once an account has changed", async ({ skip }) => {
    skip(!bwrap, lack);
    provide();
    const text = 'id -un; read; echo "bytes: $(cat /etc/shadow 2>/dev/null | wc -c)."; read';
    const { id } = await drover.session(text, { sandbox: 'on' });
    await drover.sees(id, 'root');
    execFileSync('chage', ['--warndays', '9', name], { env: drover.env });
    await call('sessions.input', { id, text: '\r' });
    await drover.sees(id, 'bytes: ');
    expect((await call('sessions.screen', { id })).lines).toContain('bytes: 0.');
  });

  test.for(['off', 'on'])('pi works as a chat, with the sandbox %s', async (sandbox, { skip }) => {
    if (sandbox === 'on') skip(!bwrap, lack);
    if (sandbox === 'on') provide();
    script.on(
      `Who, ${sandbox}`,
      toolCall('bash', { command: `id -un > ${sandbox}.txt` }),
      toolCall('write', { path: secretFile, content: 'x' }),
      'Told',
    );
    const { id } = await api.call('sessions.create', {
      workspaceId: project.mainWorkspaceId,
      kind: 'chat',
      skipPermissions: true,
      sandbox,
    });
    const headers = { 'content-type': 'application/octet-stream' };
    const file = await (
      await drover.fetch(`/sessions/${id}/attachments?name=note.txt`, {
        method: 'POST',
        body: 'a note',
        headers,
      })
    ).json();
    expect((await handle(id).ask(`Who, ${sandbox}`, { attachments: [file.path] })).reply).toBe('Told');
    expect(JSON.stringify(script.request(`Who, ${sandbox}`))).toContain('a note');
    expect(JSON.stringify(await handle(id).messages())).not.toContain(SECRET);
    expect(fs.readFileSync(join(project.path, `${sandbox}.txt`), 'utf8')).toBe(`${name}\n`);
    expect(ofOthers()).toBe('');
    expect(drover.output).not.toMatch(/as whom it runs|cannot run as its owner/);
  });
});
