// Installing, updating, switching and removing. A version is stored only once it has loaded.
import { mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { eq } from 'drizzle-orm';
import { type ExtensionRow, extensions } from '@/db/schema';
import type { Extension } from '@/lib/contracts/extensions';
import { DroverError, messageOf } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { userIdOf } from '../../platform/access';
import type { Context, Handlers } from '../../platform/actions';
import { createTurns, type InTurn } from '../../platform/turns';
import { type Staged, withStaged } from './install';
import { compile } from './install/compile';
import { readWhence } from './install/fetch';
import { BUILD_FILE, DRAFT_BUILD_FILE, removeAll, sweep } from './install/layout';
import { readManifest } from './install/manifest';
import { Installed } from './installed';
import type { Parts } from './parts';
import type { Registry } from './registry';

type Verb = 'install' | 'update' | 'reload' | 'enable' | 'disable' | 'remove';

async function store(extension: Installed, changes: Partial<ExtensionRow>, context: Context): Promise<void> {
  const row = { ...extension.row, ...changes };
  await context.commit(async (tx, record) => {
    await tx.insert(extensions).values(row).onConflictDoUpdate({ target: extensions.name, set: row });
    record({ data: { extension: row.name, version: row.version } });
  });
  extension.row = { ...extension.row, ...changes };
}

export function manageHandlers(parts: Parts, registry: Registry): Handlers<`extensions.${Verb}`> {
  const turns = createTurns();
  /** A veto holds on every node from the moment that the answer comes. */
  const inTurn: InTurn = (name, task) => turns(name, () => task().finally(parts.announce));
  const withExtension = <Result>(
    name: string,
    task: (extension: Installed) => Promise<Result>,
  ): Promise<Result> => inTurn(name, async () => task(registry.find(name)));

  /** Runs `file` in place of what runs now. If it does not load, nothing changes. */
  async function switchTo(
    extension: Installed,
    file: string,
    changes: Partial<ExtensionRow>,
    context: Context,
  ): Promise<Extension> {
    const { enabled } = extension.row;
    const from = await extension.hearFrom();
    await extension.supervisor.replace(async () => {
      const running = await extension.launch(file).catch((error: unknown) => {
        const hint = `Mend that, and try again.${enabled ? ' The version from before stays in use.' : ''}`;
        throw new DroverError('invalid_config', `The extension did not load. ${messageOf(error)}`, hint);
      });
      try {
        await store(extension, { ...changes, ...from, declarations: running.declarations }, context);
      } catch (error) {
        await running.child.stop();
        throw error;
      }
      registry.set(extension.name, extension);
      extension.reporter.forget();
      return running;
    });
    return extension.present();
  }

  async function adopt(
    extension: Installed,
    changes: Staged & Partial<ExtensionRow>,
    dir: string,
    context: Context,
  ): Promise<Extension> {
    const folder = join(extension.home, changes.copy);
    const isNew = (await mkdir(extension.home, { recursive: true })) !== undefined;
    try {
      await rename(dir, folder);
      return await switchTo(
        extension,
        join(folder, BUILD_FILE),
        { ...changes, updatedAt: new Date() },
        context,
      );
    } finally {
      if (registry.has(extension.name)) await sweep(extension.home, extension.row.copy);
      else await removeAll(isNew ? extension.home : folder);
    }
  }

  function requireRoom(name: string): void {
    if (registry.has(name)) {
      const hint = `Fetch it again with \`drover extensions update ${name}\`, or remove it first.`;
      throw new DroverError('conflict', `The extension ${name} is installed already.`, hint);
    }
    if (registry.size >= LIMITS.extensions)
      throw new DroverError(
        'limit_reached',
        `There can be ${LIMITS.extensions} extensions.`,
        'Remove one first.',
      );
  }

  return {
    'extensions.install'({ allowScripts, ...given }, context) {
      const order = {
        whence: readWhence(given),
        allowScripts,
        signal: context.signal,
        checkName: requireRoom,
      };
      return withStaged(parts, order, (staged, dir) =>
        inTurn(staged.name, async () => {
          requireRoom(staged.name);
          const extension = new Installed(parts, {
            ...staged,
            ...{ ownerId: userIdOf(context.actor), enabled: false, heardEventId: 0, updatedAt: new Date() },
            declarations: { actions: [], agents: [], listeners: [], vetoes: [] },
          });
          return adopt(extension, { ...staged, enabled: true }, dir, context);
        }),
      );
    },

    'extensions.update'({ name, ref, allowScripts }, context) {
      const { row } = registry.find(name);
      function checkName(now: string): void {
        if (now === name) return;
        const hint = `Remove ${name}, and install it anew.`;
        throw new DroverError('conflict', `Its package.json now calls it ${now}.`, hint);
      }
      const whence = readWhence({ ...row.source, ...(ref && { ref }) });
      const order = {
        whence,
        allowScripts: allowScripts ?? row.allowScripts,
        signal: context.signal,
        checkName,
      };
      return withStaged(parts, order, (staged, dir) =>
        withExtension(name, (extension) => adopt(extension, staged, dir, context)),
      );
    },

    'extensions.reload': ({ name }, context) =>
      withExtension(name, async (extension) => {
        const { folder } = extension;
        const draft = join(folder, DRAFT_BUILD_FILE);
        try {
          await compile(folder, await readManifest(folder), draft);
          const reloaded = await switchTo(extension, draft, {}, context);
          await rename(draft, join(folder, BUILD_FILE));
          return reloaded;
        } finally {
          await rm(draft, { force: true });
        }
      }),

    'extensions.enable': ({ name }, context) =>
      withExtension(name, async (extension) => {
        if (!extension.row.enabled)
          return switchTo(extension, join(extension.folder, BUILD_FILE), { enabled: true }, context);
        context.nothingChanged();
        return extension.present();
      }),

    'extensions.disable': ({ name }, context) =>
      withExtension(name, async (extension) => {
        if (extension.row.enabled) await store(extension, { enabled: false }, context);
        else context.nothingChanged();
        await extension.stop();
        return extension.present();
      }),

    'extensions.remove': ({ name }, context) =>
      withExtension(name, async (extension) => {
        await context.commit(async (tx, record) => {
          await tx.delete(extensions).where(eq(extensions.name, name));
          record({ data: { extension: name } });
        });
        extension.row = { ...extension.row, enabled: false };
        registry.delete(name);
        await extension.stop();
        await removeAll(extension.home);
        return { ok: true as const };
      }),
  };
}
