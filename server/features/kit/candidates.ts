// A skill, template or MCP server that has been found and read, and is not yet stored.
import { posix } from 'node:path';
import type { KitRow } from '@/db/schema';
import { type ItemKind, type KitProblem, type KitSource, promptName } from '@/lib/contracts/kit';
import { count } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { type Entry, sizeOf, type Source } from '../../platform/sources/source';
import { readServer, serverNameFrom } from './formats/mcp-json';
import { promptProblems, readPrompt, summaryOf } from './formats/prompt';
import { readSkill, SKILL_FILE, skillNameFrom } from './formats/skill';
import { describeAddress } from './mcp/secrets';
import type { Parts } from './parts';
import { asProblem, mistake, oneLine, warning } from './problems';
import type { SkillFile } from './shelf';
import { openShelved } from './shelf';
import { membersOf, readMembers, readSkillFile } from './skill-files';

export type Stored = Pick<KitRow, 'description' | 'content' | 'details'>;

export interface Candidate {
  kind: ItemKind;
  name: string;
  description: string;
  /** The file that it is in. */
  from: string;
  source: KitSource | null;
  problems: KitProblem[];
  /** Where it is on, if not everywhere. */
  onlyIn?: string[];
  /** Undefined if one of the problems is an error. */
  usable?: {
    unpackedBytes: number;
    isSame(row: KitRow): Promise<boolean>;
    /** Writes its files, if it has any. */
    store(ownerId: string): Promise<Stored>;
  };
}

type Place = Pick<Candidate, 'from' | 'source'>;
type Read = Omit<Candidate, 'kind' | keyof Place>;

async function attempt(
  kind: ItemKind,
  guess: string,
  place: Place,
  read: () => Read | Promise<Read>,
): Promise<Candidate> {
  try {
    return { kind, ...place, ...(await read()) };
  } catch (error) {
    const name = oneLine(guess.replaceAll(',', ' '), LIMITS.kitNameChars) || 'unnamed';
    return { kind, ...place, name, description: '', problems: [asProblem(error)] };
  }
}

/** The files of an installed skill, as they are now. */
export async function readInstalled({ shelf }: Parts, skill: KitRow<'skill'>): Promise<SkillFile[]> {
  const source = await openShelved(shelf.folderOf(skill));
  return readMembers(source, await membersOf(source, source.entries, '', `The skill ${skill.name}`));
}

export interface SkillPlace extends Place {
  /** Within the source, and the entries under it. */
  folder: string;
  entries: Entry[];
  folderName: string;
}

export function skillCandidate(parts: Parts, source: Source, place: SkillPlace): Promise<Candidate> {
  const { folder, entries, folderName, ...origin } = place;
  return attempt('skill', skillNameFrom(folderName), origin, async () => {
    const members = await membersOf(source, entries, folder, `The folder of ${place.from}`);
    const { text, ...skill } = readSkill(
      await readSkillFile(source, members, place.from),
      place.from,
      folderName,
    );
    const files = async (): Promise<SkillFile[]> =>
      (await readMembers(source, members)).map((file) =>
        file.path === SKILL_FILE ? { ...file, bytes: Buffer.from(text) } : file,
      );
    return {
      ...skill,
      usable: {
        unpackedBytes: sizeOf(members),
        async isSame(row) {
          // A folder that is gone or damaged is mended by installing again.
          const old = await readInstalled(parts, row as KitRow<'skill'>).catch(() => []);
          if (old.length !== members.length) return false;
          return (await files()).every(({ path, executable, bytes }, at) => {
            const other = old[at];
            return other?.path === path && other.executable === executable && other.bytes.equals(bytes);
          });
        },
        async store() {
          const folderId = await parts.shelf.put(skill.name, await files());
          return { description: skill.description, content: '', details: { folderId } };
        },
      },
    };
  });
}

/** In UTF-8 a character has three bytes at most, and room is left for the front matter. */
const PROMPT_BYTES = 4 * LIMITS.promptChars;

export function promptCandidate(source: Source, entry: Entry, origin: KitSource): Promise<Candidate> {
  const { path } = entry;
  const stem = posix.basename(path).replace(/(\.prompt)?\.md$/i, '');
  return attempt('prompt', stem, { from: path, source: origin }, async () => {
    const name = promptName.safeParse(stem.trim().replace(/\s+/g, '-')).data;
    if (!name)
      throw mistake(
        `The name of ${path} cannot be a command.`,
        'Name it with letters, digits, - and _ only.',
      );
    if (entry.size > PROMPT_BYTES)
      throw mistake(`${path} has more than ${count(LIMITS.promptChars, 'character')}.`, 'Make it a skill.');
    const [bytes = Buffer.of()] = await source.read([path]);
    const { description, argumentHint, text } = readPrompt(bytes, path);
    const isSame = ({ content, details, description: old }: KitRow<'prompt'>): boolean =>
      content === text && old === description && details.argumentHint === argumentHint;
    return {
      name,
      description: description || summaryOf(text),
      problems: promptProblems(text, path),
      usable: {
        unpackedBytes: entry.size,
        isSame: (row) => Promise.resolve(isSame(row as KitRow<'prompt'>)),
        store: () => Promise.resolve({ description, content: text, details: { argumentHint } }),
      },
    };
  });
}

/** `entry` gives the JSON under `key`, and may fail. */
export function serverCandidate(
  { secrets }: Parts,
  key: string,
  entry: () => unknown,
  place: Place,
): Promise<Candidate> {
  const name = serverNameFrom(key);
  const label = `${place.from}, server "${oneLine(key, LIMITS.kitNameChars)}"`;
  return attempt('mcpServer', name || key, place, async () => {
    const nameRule = 'A name has letters, digits, - and _ only.';
    if (!name) throw mistake(`${label} has no name that can be used.`, nameRule);
    const { server, enabled, problems } = readServer(await entry(), label);
    if (name !== key) problems.push(warning(`${label} is called ${name} here.`, nameRule));
    return {
      name,
      description: describeAddress(server),
      problems,
      onlyIn: enabled ? undefined : [],
      usable: {
        unpackedBytes: 0,
        // Saying so would confirm a guess at a secret.
        isSame: () => Promise.resolve(false),
        store: (ownerId) => Promise.resolve(secrets.seal(ownerId, name, server)),
      },
    };
  });
}
