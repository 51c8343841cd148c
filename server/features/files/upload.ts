// An upload: every file is received and checked before the first one appears in the workspace.
import { dirname } from 'node:path';
import type { OutputOf, ParsedInputOf } from '@/lib/contracts';
import { DroverError } from '@/lib/errors';
import type { Context } from '../../platform/actions';
import type { InTurn } from '../../platform/turns';
import { remove } from './disk';
import type { Drafts } from './drafts';
import { type Received, receiveForm } from './multipart';
import { alreadyThere, cleanPath, locate, type Place, type Root } from './paths';

/** Where an uploaded file would go. Only a regular file can be replaced. */
export async function locateTarget(root: Root, path: string): Promise<Place> {
  const place = await locate(root, path, 'write');
  if (!place.stats || place.stats.isFile()) return place;
  throw new DroverError(
    'conflict',
    `${place.path || 'The workspace'} is not a regular file, so an upload cannot replace it.`,
    'Rename one of the two.',
  );
}

function verify(files: Received[], given: string[]): void {
  const checksums = given.flatMap((each) => each.toLowerCase().match(/[^\s,]+/g) ?? []);
  if (given.length === 0) return;
  if (checksums.length !== files.length) {
    const message = `The upload has ${files.length} file(s) and ${checksums.length} checksum(s).`;
    throw new DroverError('invalid_input', message, 'Give one SHA-256 for each file, in order.');
  }
  for (const [index, { name, sha256 }] of files.entries()) {
    if (sha256 === checksums[index]) continue;
    throw new DroverError(
      'invalid_input',
      `${name} arrived with the SHA-256 ${sha256}, which is not the checksum given. Nothing was stored.`,
      'Check the checksum, and send the file again.',
    );
  }
}

function refuseClashes(places: Place[]): void {
  const taken = new Set<string>();
  const clash = (path: string): DroverError =>
    new DroverError(
      'invalid_input',
      `${path} clashes with another file of this upload.`,
      'Rename one of the two.',
    );
  for (const { path, real } of places) {
    if (taken.has(real)) throw clash(path);
    taken.add(real);
  }
  for (const { path, real } of places) {
    for (let above = dirname(real); above !== '/'; above = dirname(above))
      if (taken.has(above)) throw clash(path);
  }
}

export function upload(
  root: Root,
  { path: given, overwrite, sha256 }: ParsedInputOf<'files.upload'>,
  context: Context,
  { drafts, inTurn }: { drafts: Drafts; inTurn: InTurn },
): Promise<OutputOf<'files.upload'>['files']> {
  const folder = cleanPath(given) || '.';

  async function placeOf(name: string): Promise<Place> {
    if (!cleanPath(name) || name.endsWith('/')) {
      throw new DroverError('invalid_input', `${name} is not a name for a file.`, 'End it with the name.');
    }
    const place = await locateTarget(root, `${folder}/${name}`);
    if (place.stats && !overwrite) throw alreadyThere(place.path, 'To replace it, add overwrite=true.');
    return place;
  }

  async function placeAll(files: Received[]): Promise<(Received & Place)[]> {
    const placed: (Received & Place)[] = [];
    // Again, since a long upload gives the workspace time to change.
    for (const file of files) placed.push({ ...file, ...(await placeOf(file.name)) });
    refuseClashes(placed);
    const made: string[] = [];
    try {
      // New files first: those can be taken back.
      for (const file of placed.toSorted((a, b) => Number(!!a.stats) - Number(!!b.stats))) {
        await drafts.moveIn(file.draft, file);
        if (!file.stats) made.push(file.real);
      }
    } catch (error) {
      for (const path of made) await remove(path);
      throw error;
    }
    return placed;
  }

  return drafts.withFolder(async (dir) => {
    const { files, checksums } = await receiveForm(context, dir, placeOf);
    verify(files, sha256 ? [sha256] : []);
    verify(files, checksums);
    return inTurn(root.dir, () => placeAll(files));
  });
}
