// What a planner is asked, and how its answer is read.
import { DroverError } from '@/lib/errors';
import { readPlan } from './link';

export function draftPrompt(goal: string): string {
  return `Plan the work for this goal:

${goal}

Read the code first, and change nothing. Split the work into tasks that separate agents can each finish alone, and that each leave the project's checks passing. Each agent sees only its own task and the introduction. Tasks that do not depend on each other run at the same time, so give them different paths.

Answer with the plan alone, in this form:

# A short name

A few sentences that every task's agent should know.

## Feature 1: A title

- Dependencies: none
- Paths: src/one-folder, src/one-file.ts

What to build, and how to know that it works.

## Feature 2: Another title

- Dependencies: Feature 1
- Paths: src/another-folder

What to build.`;
}

/** Gives the plan without the talk and the fence around it. Throws if there is none. */
export function readDraft(reply: string): string {
  const lines = reply.split(/\r?\n/);
  const start = lines.findIndex((line) => /^#{1,2} /.test(line));
  if (start < 0 || !lines.some((line) => /^#{2,3} .*\d/.test(line)))
    throw new DroverError('invalid_input', 'it has no heading like `## Feature 1: A title`.');
  const isFenced = /^`{3,}/.test(lines.slice(0, start).findLast((line) => line.trim()) ?? '');
  const end = isFenced ? lines.findLastIndex((line) => /^`{3,}\s*$/.test(line)) : -1;
  const text = `${lines
    .slice(start, end > start ? end : undefined)
    .join('\n')
    .trim()}\n`;
  readPlan(text, 'the plan');
  return text;
}
