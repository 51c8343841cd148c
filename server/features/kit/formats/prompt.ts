// A prompt template as a Markdown file.
import { stringify } from 'yaml';
import type { KitProblem } from '@/lib/contracts/kit';
import { count } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { storable } from '../../../platform/events';
import { decodeText } from '../../../platform/files';
import { mistake, oneLine, warning } from '../problems';
import { readDocument } from './front-matter';

export interface PromptText {
  description: string;
  argumentHint: string;
  text: string;
}

const SUMMARY_CHARS = 80;

/** What is listed for a template with no description. */
export const summaryOf = (text: string): string => oneLine(text.split('\n', 1)[0] ?? '', SUMMARY_CHARS);

export function promptProblems(text: string, label: string): KitProblem[] {
  const problems: KitProblem[] = [];
  const amount = /\$(0\d*|\d\d+|\d[.,]\d+)/.exec(text)?.[0];
  if (amount) {
    const hint = 'Arguments count from $1. Write an amount without the dollar sign before it.';
    problems.push(
      warning(`${label}: ${oneLine(amount, 20)} is read as an argument, and will be replaced.`, hint),
    );
  }
  const stray = /\$\{(\d+|ARGUMENTS|@)\}|\$(arguments|Arguments|ARGUMENT|ARGS)\b/.exec(text)?.[0];
  if (stray) {
    const hint = 'Write $1, $ARGUMENTS, ${1:-default} or ${@:2}.';
    problems.push(warning(`${label}: ${oneLine(stray, 20)} is not filled in.`, hint));
  }
  return problems;
}

export function readPrompt(bytes: Uint8Array, label: string): PromptText {
  const { fields = {}, body } = readDocument(decodeText(bytes, label), label);
  if (!body) throw mistake(`${label} has no text.`, 'Write the prompt below the front matter.');
  if (body.length > LIMITS.promptChars)
    throw mistake(`${label} has more than ${count(LIMITS.promptChars, 'character')}.`, 'Make it a skill.');
  const field = (key: string): string =>
    typeof fields[key] === 'object' ? '' : oneLine(String(fields[key] ?? ''), LIMITS.kitDescriptionChars);
  return { description: field('description'), argumentHint: field('argument-hint'), text: storable(body) };
}

export function writePrompt({ description, argumentHint, text }: PromptText): string {
  const fields = {
    ...(description && { description }),
    ...(argumentHint && { 'argument-hint': argumentHint }),
  };
  const yaml = description || argumentHint ? stringify(fields, { lineWidth: 0 }) : '';
  // Text that starts with dashes would be taken for front matter.
  return yaml || text.startsWith('---') ? `---\n${yaml}---\n${text}\n` : `${text}\n`;
}
