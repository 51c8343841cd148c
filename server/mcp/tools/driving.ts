// The tools that talk to a running program.
import { z } from 'zod';
import type { Waited } from '@/lib/contracts/driving';
import { LIMITS } from '@/lib/limits';
import { clip, fitting, tail, TEXT_CHARS } from '../answer';
import { defineTool, fieldsOf, named, waiting } from '../tool';
import { needsOneOrTag, oneOrTagged, stateOf } from './sessions';

/** The least that the action reads. */
const MIN_CHARS = 100;
const LAST_OUTPUT_CHARS = 1500;
/** Of more sessions, a wait gives only the states. */
const WITH_OUTPUT = 10;
const WAITING =
  'One that is `waiting` needs an answer: read it with read_output. Only a person can approve what a chat asks for.';

const { waitSeconds } = fieldsOf('driving.read', 'waitSeconds');
const { timeoutSeconds } = fieldsOf('driving.wait', 'timeoutSeconds');

export const drivingTools = {
  send_input: defineTool({
    title: 'Send input',
    description:
      'Give an agent a prompt, or type text and press keys in a program. It does not wait for the result: ' +
      'follow it with wait_for_sessions. To put a question to an agent, ask_session does both.',
    effect: 'adds',
    fields: {
      ...oneOrTagged,
      ...fieldsOf('driving.send', 'text', 'enter', 'keys', 'queue', 'priority', 'override'),
    },
    async run({ session, tag, project, ...input }, { call, find }) {
      if (session && !tag) return call('driving.send', { ...input, id: await find.id('session', session) });
      if (!tag || session) throw needsOneOrTag();
      return call('driving.broadcast', { ...input, tag, projectId: await find.projectIfAny(project) });
    },
  }),

  read_output: defineTool({
    title: 'Read output',
    description:
      "Read a session's output or conversation as plain text. Pass the answer's cursor next time to get only what is new. " +
      'For a menu or a full-screen program, use read_screen.',
    effect: 'reads',
    fields: {
      session: named.session,
      ...fieldsOf('driving.read', 'cursor'),
      waitSeconds: waiting(waitSeconds),
    },
    async run({ session, ...input }, { call, find }) {
      const id = await find.id('session', session);
      return fitting(input.cursor ? TEXT_CHARS : TEXT_CHARS / 2, async (chars) => {
        const read = await call('driving.read', { ...input, id, maxChars: Math.max(chars, MIN_CHARS) });
        const earlier =
          read.skipped && !input.cursor ? 'This is the end of it. The cursor "0" is its start.' : null;
        return { ...read, more: read.hasMore ? 'Call again with this cursor for more.' : earlier };
      });
    },
  }),

  read_screen: defineTool({
    title: 'Read the screen',
    description: "Read what a terminal session's screen shows now, and where its cursor is.",
    effect: 'reads',
    fields: { session: named.session },
    async run({ session }, { call, find }) {
      const { lines, cursor } = await call('sessions.screen', { id: await find.id('session', session) });
      return fitting(TEXT_CHARS, (chars) => ({ screen: tail(lines.join('\n').trimEnd(), chars), cursor }));
    },
  }),

  wait_for_sessions: defineTool({
    title: 'Wait for sessions',
    description:
      'Wait until sessions have finished their turn, have ended or print a pattern, and get the end of their output. ' +
      'Use this instead of polling. The outcome `timeout` is no failure: call again to wait on.',
    effect: 'reads',
    fields: {
      sessions: z.array(named.session).max(LIMITS.runningSessions).default([]),
      ...fieldsOf(
        'driving.wait',
        'tag',
        'running',
        'mode',
        'until',
        'pattern',
        'ignoreCase',
        'onScreen',
        'cursor',
      ),
      project: named.project,
      timeoutSeconds: waiting(timeoutSeconds),
    },
    async run({ sessions, project, ...input }, { call, find }) {
      const ids: string[] = [];
      for (const session of sessions) ids.push(await find.id('session', session));
      const projectId = input.tag && (await find.projectIfAny(project));
      const { outcome, items } = await call('driving.wait', { ...input, ids, projectId });

      const lastOutput = async ({ session: { id }, reason }: Waited): Promise<string> =>
        reason && items.length <= WITH_OUTPUT
          ? (await call('driving.read', { id, maxChars: LAST_OUTPUT_CHARS })).text
          : '';
      const outputs = await Promise.all(items.map(lastOutput));
      // Output gives way first, and then the sessions at the end of the list.
      return fitting(LAST_OUTPUT_CHARS, (size) => ({
        outcome,
        items: items.slice(0, Math.max(size, WITH_OUTPUT)).map(({ session, reason, match, cursor }, at) => ({
          ...{ ...stateOf(session), reason, match: clip(match, size), cursor },
          lastOutput: tail(outputs[at] ?? '', size) || null,
        })),
        more:
          items.length > Math.max(size, WITH_OUTPUT)
            ? `There are ${items.length}. list_sessions has them all.`
            : null,
        note: items.some(({ reason }) => reason === 'waiting') ? WAITING : null,
      }));
    },
  }),
};
