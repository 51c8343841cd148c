// What Drover says to a task's agents.
import type { TaskRow } from '@/db/schema';
import type { TaskSettings } from '@/lib/contracts/queue';
import type { GateResult } from '@/lib/contracts/tasks';
import { LIMITS } from '@/lib/limits';
import { fenced } from '../../platform/fenced';

const join = (...paragraphs: (string | false | null | undefined)[]): string =>
  paragraphs.filter(Boolean).join('\n\n');
const list = (names: string[]): string =>
  names
    .slice(0, LIMITS.namedFiles)
    .map((name) => `- ${JSON.stringify(name)}`)
    .join('\n');

export function requiredFilesOf({ branch }: TaskRow, { requiredFiles }: TaskSettings): string[] {
  return requiredFiles.map((pattern) => pattern.replaceAll('{branch}', branch ?? ''));
}

function wanted({ title, prompt, laterPrompts }: TaskRow): string {
  return join(prompt ?? title, ...laterPrompts);
}

/** The user's words come first, so that a slash command or a template in them works. */
export function briefing(task: TaskRow, settings: TaskSettings, intro: string): string {
  if (task.isDraft) return wanted(task);
  const required = requiredFilesOf(task, settings);
  return join(
    wanted(task),
    task.landedCommit && 'An earlier part of this has landed already. Do only what is still missing.',
    intro && `It is one task of a plan, which begins:\n${fenced(intro)}`,
    task.paths.length > 0 && `Change only these paths, since other tasks own the rest:\n${list(task.paths)}`,
    required.length > 0 && `The task is complete only once you have also written:\n${list(required)}`,
    'This is a queued task in a git worktree of its own, and nobody is watching. Stay on this branch, and do not merge or push: what you leave is committed and checked when you stop. If you cannot go on without an answer, end with your question. Otherwise end with a short summary.',
  );
}

export const PLAN_ONLY =
  'Change nothing yet. Read what you need, and answer with your plan, which a person must approve before you build.';

export function approvedPlan({ reply }: TaskRow): string {
  return join('This plan is approved. Build it now.', reply && fenced(reply));
}

export function mend(gate: GateResult, base?: string): string {
  const lead = {
    check: base
      ? `Your work passes alone, but not together with what has landed in ${base} since. That is now merged into this branch.`
      : "The project's check does not pass.",
    reviewer: 'An independent reviewer has concerns. Mend what is right, and say why where you disagree.',
  }[gate.name as string];
  return join(
    lead,
    gate.summary,
    gate.detail && fenced(gate.detail),
    'Mend the cause. Do not weaken the check or its tests.',
  );
}

export function resolve(files: string[], base: string): string {
  return join(
    `A merge of ${base} into this branch is under way, and has conflicts in:\n${list(files)}`,
    'Edit these files so that the intent of both sides is kept and no conflict marker is left. To keep one as it is, `git add` it. The merge is committed when you stop.',
  );
}

export function ownRepositories(paths: string[]): string {
  return join(
    `These folders are git repositories of their own, so their files would not land:\n${list(paths)}`,
    'For each, remove its `.git` and run `git rm --cached` on it if it is staged, or make it a submodule, or have git ignore it.',
  );
}

export const VERDICT = /^\W*verdict\W+(approve|concerns)/gim;

export function review(task: TaskRow, instructions: string, diff: string): string {
  const shown = diff.slice(0, LIMITS.reviewedDiffChars);
  return join(
    'Review the work of another agent. It is committed in this folder. Read what you need, and change nothing.',
    `Its task was:\n${fenced(wanted(task))}`,
    instructions,
    `Its changes${shown === diff ? '' : `, cut short (see \`git diff ${task.forkCommit} ${task.commit}\`)`}:\n${fenced(shown)}`,
    'Name only what must change before this lands. End with one line: `VERDICT: APPROVE` or `VERDICT: CONCERNS`.',
  );
}

/** The last line, if it asks something. Choices may be listed below it. */
export function endsInQuestion(reply: string | null): string | undefined {
  const isChoice = (text: string): boolean =>
    /^\s*([-*•]|\(?\w{1,2}[.)])\s/.test(text) && !text.trimEnd().endsWith('?');
  const line =
    reply
      ?.split('\n')
      .findLast((text) => text.trim() && !isChoice(text))
      ?.trim() ?? '';
  return /[?？؟][\s*_`"')\]]{0,10}$/.test(line.slice(-20)) ? line.slice(-LIMITS.inboxChars) : undefined;
}
