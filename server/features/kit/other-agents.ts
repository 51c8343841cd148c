// Finds the MCP servers and skills in Claude Code's and opencode's settings. It only reads.
import { dirname, join, resolve } from 'node:path';
import type { ProjectRow } from '@/db/schema';
import type { KitProblem, KitSource } from '@/lib/contracts/kit';
import { formatBytes } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { decodeText } from '../../platform/files';
import { readdir, readFile, stat } from '../../platform/isolation/disk';
import { exists, isFolder, expandOwnHome } from '../../platform/safe-paths';
import { openFolder } from '../../platform/sources/folder';
import { type Candidate, serverCandidate, skillCandidate } from './candidates';
import { type Fields, isFields, readJsonc } from './formats/jsonc';
import { SKILL_FILE } from './formats/skill';
import type { Parts } from './parts';
import { asProblem, mistake } from './problems';
import { isSkillFile } from './skill-files';

const CLAUDE: KitSource = { type: 'agent', label: 'Claude Code' };
const OPENCODE: KitSource = { type: 'agent', label: 'opencode' };

const fieldsOf = (value: unknown): Fields => (isFields(value) ? value : {});
const entriesOf = (value: unknown): [string, unknown][] =>
  Object.entries(fieldsOf(value)).slice(0, LIMITS.kitItems);

async function readText(path: string, label: string, maxBytes: number): Promise<string> {
  const stats = await stat(path).catch(() => undefined);
  if (!stats?.isFile()) throw mistake(`${label} is not a file.`, 'Check the path.');
  if (stats.size > maxBytes)
    throw mistake(`${label} is larger than ${formatBytes(maxBytes)}.`, 'Add its servers by pasting them.');
  return decodeText(await readFile(path), label);
}

/** opencode's `{file:PATH}`. Only in variables and headers, since nothing else is stored encrypted. */
async function withFiles(entry: Fields, dir: string): Promise<Fields> {
  const filled = { ...entry };
  for (const key of ['environment', 'headers'].filter((key) => isFields(entry[key]))) {
    const values = { ...fieldsOf(entry[key]) };
    for (const [name, value] of Object.entries(values)) {
      if (typeof value !== 'string') continue;
      const pieces = value.split(/\{file:([^}]+)\}/).map(async (piece, at) => {
        if (at % 2 === 0) return piece;
        return (await readText(resolve(dir, expandOwnHome(piece)), piece, LIMITS.mcpValueChars)).trim();
      });
      values[name] = (await Promise.all(pieces)).join('');
    }
    filled[key] = values;
  }
  return filled;
}

export async function findInOtherAgents(
  parts: Parts,
  projects: ProjectRow[],
): Promise<{ found: Candidate[]; problems: KitProblem[] }> {
  const env = await parts.loginEnv.get();
  const home = env.HOME ?? expandOwnHome('~');
  const shown = (path: string): string =>
    path.startsWith(`${home}/`) ? `~${path.slice(home.length)}` : path;
  const found: Candidate[] = [];
  const problems: KitProblem[] = [];
  const note = (error: unknown): void => void problems.push(asProblem(error));

  async function settingsIn(path: string): Promise<Fields> {
    if (!(await exists(path))) return {};
    const read = readText(path, shown(path), LIMITS.agentSettingsBytes);
    return (await read.then((text) => readJsonc(text, shown(path))).catch(note)) ?? {};
  }

  async function addSkill(dir: string, folderName: string, origin: KitSource): Promise<void> {
    // The folder itself is often a link, to a copy that several agents share.
    const path = join(dir, folderName);
    if (!(await isFolder(path)) || !(await readdir(path)).some(isSkillFile)) return;
    const source = await openFolder(path);
    const place = { from: shown(join(path, SKILL_FILE)), source: origin, folder: '', folderName };
    found.push(await skillCandidate(parts, source, { ...place, entries: source.entries }));
  }

  async function addSkills(dir: string, origin: KitSource): Promise<void> {
    const names = (await isFolder(dir)) ? ((await readdir(dir).catch(note)) ?? []) : [];
    for (const name of names.sort().slice(0, LIMITS.kitItems)) await addSkill(dir, name, origin).catch(note);
  }

  async function addClaudeServers(file: string): Promise<void> {
    const settings = await settingsIn(file);
    const place = { from: shown(file), source: CLAUDE };
    for (const [key, entry] of entriesOf(settings.mcpServers))
      found.push(await serverCandidate(parts, key, () => entry, place));
    // `claude mcp add` stores a server under the folder that it was run in.
    const local = projects.flatMap(({ id, path }) =>
      entriesOf(fieldsOf(fieldsOf(settings.projects)[path]).mcpServers).map(([key, entry]) => ({
        id,
        key,
        entry,
      })),
    );
    for (const same of Map.groupBy(local, ({ key, entry }) => JSON.stringify([key, entry])).values()) {
      const [first] = same;
      if (!first) continue;
      const candidate = await serverCandidate(parts, first.key, () => first.entry, place);
      found.push({ ...candidate, onlyIn: candidate.onlyIn ?? same.map(({ id }) => id) });
    }
  }

  async function addOpencodeServers(files: string[]): Promise<void> {
    const merged = new Map<string, { entry: Fields; file: string }>();
    for (const file of files) {
      for (const [key, entry] of entriesOf((await settingsIn(file)).mcp))
        merged.set(key, { entry: { ...merged.get(key)?.entry, ...fieldsOf(entry) }, file });
    }
    for (const [key, { entry, file }] of merged) {
      // It only switches a server that is defined somewhere else.
      if (Object.keys(entry).join() === 'enabled') continue;
      const place = { from: shown(file), source: OPENCODE };
      found.push(await serverCandidate(parts, key, () => withFiles(entry, dirname(file)), place));
    }
  }

  await addClaudeServers(join(env.CLAUDE_CONFIG_DIR || home, '.claude.json'));
  await addSkills(join(env.CLAUDE_CONFIG_DIR || join(home, '.claude'), 'skills'), CLAUDE);

  const opencode = join(env.XDG_CONFIG_HOME || join(home, '.config'), 'opencode');
  const files = ['opencode.json', 'opencode.jsonc'].map((name) => join(opencode, name));
  await addOpencodeServers(env.OPENCODE_CONFIG ? [...files, env.OPENCODE_CONFIG] : files);
  for (const dir of env.OPENCODE_CONFIG_DIR ? [env.OPENCODE_CONFIG_DIR, opencode] : [opencode])
    for (const name of ['skills', 'skill']) await addSkills(join(dir, name), OPENCODE);
  return { found, problems };
}
