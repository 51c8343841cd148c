// Turns the dependencies that a plan names into its own entries, and refuses a plan that could not run.
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import { explain } from '../../platform/errors';
import { cleanPatterns } from '../tasks';
import { problemAt } from './lines';
import { type Parsed, parsePlan } from './parse';
import type { Entry } from './section';
import { NUMBER } from './title';

export interface Feature extends Omit<Entry, 'needs' | 'warnings'> {
  /** The same for a title in any letter case. */
  key: string;
  dependsOn: Feature[];
}

export interface LinkedPlan extends Omit<Parsed, 'entries' | 'warnings'> {
  warnings: string[];
  features: Feature[];
}

const SEPARATOR = /[,;&]| and /i;
const BY_NUMBER = new RegExp(
  String.raw`^(?:(?:features?|tasks?|stor(?:y|ies)|f) ?#?(${NUMBER})|#?(${NUMBER})(?:$|[.:)]? ?[:(–—]| - |[.)] ))`,
  'iu',
);
const RANGE = /^(?:(?:features?|tasks?) ?)?#?(\d{1,5}) ?(?:[-–]|to) ?#?(\d{1,5})$/i;
const MAX_PIECES_IN_TITLE = 10;

const keyOf = (title: string): string => title.normalize().toLowerCase().replace(/\s+/g, ' ').trim();

function findCycle(features: Feature[]): Feature[] | undefined {
  const dependents = new Map(features.map((one) => [one, [] as Feature[]]));
  const left = new Map(features.map((one) => [one, one.dependsOn.length]));
  for (const one of features) for (const other of one.dependsOn) dependents.get(other)?.push(one);
  const free = features.filter((one) => one.dependsOn.length === 0);
  for (const one of free) {
    left.delete(one);
    for (const next of dependents.get(one) ?? []) {
      left.set(next, (left.get(next) ?? 0) - 1);
      if (left.get(next) === 0) free.push(next);
    }
  }
  const walked = new Set<Feature>();
  let [at] = left.keys();
  for (; at && !walked.has(at); at = at.dependsOn.find((one) => left.has(one))) walked.add(at);
  return at && [...walked].slice([...walked].indexOf(at));
}

export function readPlan(text: string, source: string): LinkedPlan {
  const { entries, ...rest } = parsePlan(text, source);
  if (entries.length === 0)
    throw new DroverError(
      'invalid_input',
      `${source} has no tasks.`,
      'Write one task a line, or headings like `## Feature 1: Search`.',
    );
  if (entries.length > LIMITS.planTasks)
    throw new DroverError(
      'too_large',
      `${source} has ${entries.length} tasks, and a plan can have ${LIMITS.planTasks}.`,
      'Split it.',
    );

  const byKey = new Map<string, Feature>();
  const features = entries.map(({ needs: _, warnings: __, ...entry }) => {
    const refuse = (message: string, hint: string): DroverError =>
      problemAt(source, entry.line, message, hint);
    if (!entry.title) throw refuse('this task has no title.', 'Give it one.');
    const twin = byKey.get(keyOf(entry.title));
    if (twin)
      throw refuse(`"${entry.title}" is also on line ${twin.line}.`, 'Give each task a title of its own.');
    if (entry.title.length + entry.body.length > LIMITS.taskPromptChars)
      throw refuse(
        `this task has over ${LIMITS.taskPromptChars} characters.`,
        'Put the details in a file, and name it.',
      );
    if (
      entry.paths.length > LIMITS.taskPaths ||
      entry.paths.some(({ length }) => length > LIMITS.taskPathChars)
    )
      throw refuse(
        `a task can own ${LIMITS.taskPaths} paths of ${LIMITS.taskPathChars} characters.`,
        'Name their folders.',
      );
    try {
      const feature: Feature = {
        ...entry,
        paths: cleanPatterns(entry.paths),
        key: keyOf(entry.title),
        dependsOn: [],
      };
      byKey.set(feature.key, feature);
      return feature;
    } catch (error) {
      throw refuse(explain(error).message, explain(error).hint ?? '');
    }
  });
  const byNumber = Map.groupBy(features, ({ number }) => number?.replace(/^0+(?=\d)/, ''));

  function lookUp(given: string, line: number): Feature[] | undefined {
    const name = given.replace(/^[\s*_`"'[]{1,8}|[\s*_`"'\].]{1,8}$/g, '');
    const named = byKey.get(keyOf(given)) ?? byKey.get(keyOf(name));
    if (named || !name) return named ? [named] : [];
    const [, from, to] = RANGE.exec(name) ?? [];
    const numbers = from
      ? Array.from(
          { length: Math.min(Number(to) - Number(from) + 1, LIMITS.taskDependencies + 1) },
          (_, at) => `${Number(from) + at}`,
        )
      : (BY_NUMBER.exec(name.toLowerCase())?.slice(1).filter(Boolean) ?? []);
    const found = numbers.map((number) => byNumber.get(number.replace(/^0+(?=\d)/, '')) ?? []);
    const twins = found.find(({ length }) => length > 1);
    if (twins)
      throw problemAt(
        source,
        line,
        `"${name}" could be the task on line ${twins.map((one) => one.line).join(' or ')}.`,
        'Number them apart, or use the title.',
      );
    return found.length > 0 && found.every(({ length }) => length === 1) ? found.flat() : undefined;
  }

  /** A title may itself hold a comma or an "and", so the longest that fits is taken. */
  function resolve({ text: list, line }: Entry['needs'][number]): Feature[] {
    // Remarks in brackets, as in "Feature 1 (login, sessions)", name nothing.
    const whole = byKey.get(keyOf(list));
    if (whole) return [whole];
    const pieces = list
      .replace(/(?<=\d ?)\([^()]{0,500}\)/g, '')
      .split(new RegExp(`(${SEPARATOR.source})`, 'i'));
    const found: Feature[] = [];
    for (let at = 0; at < pieces.length;) {
      let end = Math.min(pieces.length, at + 2 * MAX_PIECES_IN_TITLE - 1);
      const titled = (): Feature | undefined =>
        byKey.get(
          keyOf(
            pieces
              .slice(at, end)
              .join('')
              .trim()
              .replace(/^(feature|task) #?\d+ ?[:–—-] ?/i, ''),
          ),
        );
      while (end > at + 1 && !titled()) end -= 2;
      const named = end > at + 1 ? [titled() ?? []].flat() : lookUp(pieces[at] ?? '', line);
      if (!named)
        throw problemAt(
          source,
          line,
          `there is no task "${pieces[at]?.trim()}" to depend on.`,
          'Name a task of this plan by its number or its title.',
        );
      found.push(...named);
      at = end + 1;
    }
    return found;
  }

  for (const [index, feature] of features.entries()) {
    feature.dependsOn = [...new Set(entries[index]?.needs.flatMap(resolve))];
    if (feature.dependsOn.length > LIMITS.taskDependencies)
      throw problemAt(
        source,
        feature.line,
        `a task can depend on ${LIMITS.taskDependencies} others.`,
        'Name only the direct ones.',
      );
  }
  const cycle = findCycle(features);
  const [first] = cycle ?? [];
  if (cycle && first) {
    const path = [
      ...cycle.slice(0, 20).map(({ title, line }) => `${title} (line ${line})`),
      first.title,
    ].join(' → ');
    const line = entries[features.indexOf(first)]?.needs[0]?.line ?? first.line;
    throw problemAt(
      source,
      line,
      `these depend on each other in a cycle: ${path}.`,
      'Take one of the dependencies away.',
    );
  }
  const remarks = [...rest.warnings, ...entries.flatMap((entry) => entry.warnings)].sort(
    (a, b) => a.line - b.line,
  );
  return {
    ...rest,
    features,
    warnings: remarks.slice(0, LIMITS.namedFiles).map(({ line, text: said }) => `Line ${line}: ${said}`),
  };
}
