// Reads a SKILL.md by the Agent Skills format. What an agent would not load is an error, and the rest a warning.
import type { KitProblem } from '@/lib/contracts/kit';
import { count } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { decodeText } from '../../../platform/files';
import { mistake, oneLine, warning } from '../problems';
import { readDocument } from './front-matter';

export const SKILL_FILE = 'SKILL.md';

export interface SkillText {
  name: string;
  description: string;
  /** As it is stored. */
  text: string;
  problems: KitProblem[];
}

export function skillNameFrom(words: string): string {
  return words
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .slice(0, LIMITS.kitNameChars)
    .replace(/^-|-$/g, '');
}

/** `folderName` stands in for a name that is missing. */
export function readSkill(bytes: Uint8Array, label: string, folderName: string): SkillText {
  const { fields, body, tidy } = readDocument(decodeText(bytes, label), label);
  if (!fields) {
    const hint = 'Start it with a line of ---, then "name:" and "description:", then another line of ---.';
    throw mistake(`${label} has no front matter.`, hint);
  }
  const { description } = fields;
  if (typeof description !== 'string' || !description.trim()) {
    const cause =
      description && typeof description !== 'string' ? 'a description that is not text' : 'no description';
    const hint = 'Add a line such as: description: "What it does, and when to use it."';
    throw mistake(`${label} has ${cause}, so no agent would load it.`, hint);
  }

  const given = ['string', 'number'].includes(typeof fields.name) ? String(fields.name).trim() : '';
  const name = skillNameFrom(given) || skillNameFrom(folderName);
  const nameRule = `A name has up to ${LIMITS.kitNameChars} lower-case letters, digits and single hyphens.`;
  if (!name) throw mistake(`${label} has no name that can be used.`, nameRule);

  const problems: KitProblem[] = [];
  if (!given)
    problems.push(warning(`${label} has no name, so it is called ${name}.`, `Add the line "name: ${name}".`));
  else if (given !== name)
    problems.push(
      warning(`${label} has the name "${oneLine(given, 80)}", so it is called ${name}.`, nameRule),
    );
  if (description.trim().length > LIMITS.kitDescriptionChars) {
    const most = count(LIMITS.kitDescriptionChars, 'character');
    problems.push(
      warning(`${label} has a description of over ${most}.`, 'Shorten it: some agents refuse it.'),
    );
  }
  if (!body) problems.push(warning(`${label} has no instructions.`, 'Write them below the front matter.'));
  return { name, description: oneLine(description, LIMITS.kitDescriptionChars), text: tidy, problems };
}
