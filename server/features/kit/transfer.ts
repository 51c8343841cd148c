// Skills and prompt templates come in from git or a file, and go out as a zip.
import { posix } from 'node:path';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { userIdOf } from '../../platform/access';
import type { Handlers } from '../../platform/actions';
import { withoutCredentials } from '../../platform/git';
import { cleanFolder, openRepository, readGitAddress } from '../../platform/sources/git';
import { readUpload, requireUnpackable, singleFile } from '../../platform/sources/source';
import { adopt, choose } from './adopt';
import { readInstalled } from './candidates';
import { discover } from './discover';
import { writePrompt } from './formats/prompt';
import type { Parts } from './parts';
import { oneLine } from './problems';
import type { SkillFile } from './shelf';
import { requireOnDisk } from './skills';
import { openZip, writeZip } from './zip';
import { readItems } from './store';

const FILE_NAME_CHARS = 255;

export function transferHandlers(parts: Parts): Handlers<'kit.install' | 'kit.upload' | 'kit.export'> {
  const { db, git, shelf, stopping } = parts;
  return {
    'kit.install'(input, context) {
      const address = readGitAddress(input);
      const { url, ref, folder } = address;
      return shelf.inScratch(async (dir) => {
        const source = await openRepository(git, dir, address, AbortSignal.any([context.signal, stopping]));
        const origin = {
          type: 'git',
          label: withoutCredentials(url),
          ref,
          folder,
          commit: source.commit,
        } as const;
        return adopt(parts, context, await discover(parts, source, origin), input);
      });
    },

    async 'kit.upload'(input, context) {
      const label = oneLine(posix.basename(input.fileName.replaceAll('\\', '/')), FILE_NAME_CHARS);
      const bytes = await readUpload(context.body, LIMITS.kitZipBytes, label);
      const source = /\.md$/i.test(label) ? singleFile(label, bytes) : await openZip(bytes, label);
      const found = await discover(parts, source, { type: 'file', label, folder: cleanFolder(input.folder) });
      return adopt(parts, context, found, input);
    },

    async 'kit.export'({ only }, { actor }) {
      const ownerId = userIdOf(actor);
      const all = [...(await readItems(db, ownerId, 'skill')), ...(await readItems(db, ownerId, 'prompt'))];
      const rows = choose(all, only);
      const [first] = rows;
      if (!first)
        throw new DroverError(
          'not_found',
          'There is no skill or prompt template to export.',
          'Add one first.',
        );

      const files: SkillFile[] = [];
      for (const row of rows) {
        if (row.kind === 'prompt') {
          const text = writePrompt({ ...row.details, description: row.description, text: row.content });
          files.push({ path: `prompts/${row.name}.md`, bytes: Buffer.from(text), executable: false });
          continue;
        }
        await requireOnDisk(parts, row);
        // Other programs take one skill as a zip of its folder.
        const folder = rows.length === 1 ? row.name : `skills/${row.name}`;
        for (const file of await readInstalled(parts, row))
          files.push({ ...file, path: `${folder}/${file.path}` });
        requireUnpackable(files.reduce((sum, { bytes }) => sum + bytes.length, 0));
      }
      return { body: writeZip(files), fileName: `${rows.length === 1 ? first.name : 'kit'}.zip` };
    },
  };
}
