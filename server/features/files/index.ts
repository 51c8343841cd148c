// The files of a workspace: browse, search, edit, upload and download.
import { DroverError } from '@/lib/errors';
import { imageTypeOf } from '@/lib/file-types';
import type { Platform } from '../../platform';
import type { AreaHandlers, Context } from '../../platform/actions';
import { ownPaths, perAccount } from '../../platform/isolation/scope';
import { repeat } from '../../platform/repeat';
import { createTurns } from '../../platform/turns';
import type { Workspaces } from '../workspaces';
import { remove } from './disk';
import { download, sendFile } from './download';
import { createDrafts } from './drafts';
import { readText, saveText } from './editing';
import { createEntry, renameEntry } from './entries';
import { createIgnores } from './ignores';
import { listFolder } from './listing';
import { locate, noSuchFile, type Root, rootOf } from './paths';
import type { Scope } from './ripgrep';
import { findFiles, searchText } from './search';
import { createTrash } from './trash';
import { locateTarget, upload } from './upload';

export { type Decoded, decodeFile, encodeFile } from './encodings';
export { withLf, withLineEndsOf } from './line-ends';
export { locate, requireFile, rootOf } from './paths';

const PRUNE_EVERY_MS = 60 * 60_000;
const PATHS_IN_EVENT = 10;

interface Opened {
  root: Root;
  record(data: Record<string, unknown>): Promise<void>;
}

export function createFiles(
  { config: { paths }, git, loginEnv, stopping }: Platform,
  workspaces: Pick<Workspaces, 'findOnDisk'>,
): { handlers: AreaHandlers<'files'> } {
  const own = perAccount(() => {
    const folders = ownPaths(paths);
    const drafts = createDrafts(folders.drafts);
    return {
      drafts,
      trash: createTrash(folders.trash, drafts),
      ignores: createIgnores(git, folders.emptyRepository),
    };
  });
  const inTurn = createTurns();
  repeat(PRUNE_EVERY_MS, stopping, () => own().trash.prune());

  async function open(workspaceId: string, context: Context): Promise<Opened> {
    const { path, projectId } = await workspaces.findOnDisk(context.actor, workspaceId);
    return {
      root: await rootOf(path, ownPaths(paths).dir),
      record: (data) => context.record({ projectId, data: { workspaceId, ...data } }),
    };
  }

  /** Changes to one workspace take turns, so that of two saves of one version only the first wins. */
  async function change<Result extends Record<string, unknown>>(
    workspaceId: string,
    context: Context,
    task: (root: Root) => Promise<Result>,
    eventData: (result: Result) => Record<string, unknown> = (result) => result,
  ): Promise<Result> {
    const { root, record } = await open(workspaceId, context);
    const result = await inTurn(root.dir, () => task(root));
    await record(eventData(result));
    return result;
  }

  const rootFor = async (id: string, context: Context): Promise<Root> => (await open(id, context)).root;

  async function scopeFor(id: string, context: Context): Promise<Scope> {
    const root = await rootFor(id, context);
    return {
      root,
      isPlain: await own().ignores.isPlain(root),
      env: await loginEnv.get(),
      signal: context.signal,
    };
  }

  const handlers: AreaHandlers<'files'> = {
    'files.list': async ({ id, path }, context) =>
      listFolder(await rootFor(id, context), path, own().ignores),
    'files.find': async ({ id, query = '' }, context) => findFiles(await scopeFor(id, context), query.trim()),
    'files.search': async (input, context) => searchText(await scopeFor(input.id, context), input),
    'files.read': async ({ id, path, encoding }, context) =>
      readText(await rootFor(id, context), path, encoding),
    'files.save': (input, context) =>
      change(
        input.id,
        context,
        (root) => saveText(root, input, own().drafts),
        ({ path, size }) => ({ path, size }),
      ),
    'files.create': ({ id, path, kind }, context) =>
      change(id, context, async (root) => ({ path: await createEntry(root, path, kind), kind })),
    'files.rename': ({ id, path, to }, context) => change(id, context, (root) => renameEntry(root, path, to)),
    'files.delete': ({ id, path, forGood }, context) =>
      change(id, context, async (root) => {
        const place = await locate(root, path, 'entry');
        if (!place.stats) throw noSuchFile(place.path);
        if (forGood) await remove(place.real);
        return { path: place.path, trashId: forGood ? null : await own().trash.put(id, place) };
      }),
    'files.restore': ({ id, trashId }, context) =>
      change(id, context, async (root) => ({ path: await own().trash.restore(id, root, trashId) })),
    async 'files.existing'({ id, paths: wanted }, context) {
      const root = await rootFor(id, context);
      const existing: string[] = [];
      for (const path of wanted) if ((await locateTarget(root, path)).stats) existing.push(path);
      return { paths: existing };
    },
    async 'files.upload'(input, context) {
      const { root, record } = await open(input.id, context);
      const files = await upload(root, input, context, { drafts: own().drafts, inTurn });
      await record({
        paths: files.slice(0, PATHS_IN_EVENT).map(({ path }) => path),
        count: files.length,
        size: files.reduce((sum, { size }) => sum + size, 0),
      });
      return { files };
    },
    'files.download': async (input, context) =>
      download(await rootFor(input.id, context), input, own().ignores),
    async 'files.image'({ id, path }, context) {
      const place = await locate(await rootFor(id, context), path, 'read');
      const mediaType = imageTypeOf(path);
      if (!mediaType)
        throw new DroverError('invalid_input', `${path} is not an image.`, 'Download it instead.');
      // Still an attachment, and sandboxed like every answer of the API, so an SVG's scripts never run.
      return { ...(await sendFile(place)), mediaType };
    },
  };

  return { handlers };
}
