// The terminal events of one socket. Rights are checked at attach; a key then goes straight to the host.
import { z } from 'zod';
import { id } from '@/lib/contracts/common';
import { cols, rows } from '@/lib/contracts/terminal';
import { DroverError } from '@/lib/errors';
import { LIMITS } from '@/lib/limits';
import type { AttachAnswer } from '@/lib/socket-events';
import type { Witness } from '../../features/audit';
import type { Sessions } from '../../features/sessions';
import type { Presence } from '../../features/shares';
import { type Actor, requirePermission } from '../../platform/access';
import { explain, parseInput } from '../../platform/errors';
import type { HostViewer, ViewerListener } from '../../platform/host-client';
import type { Handle, Send, Served, SessionEvent } from './viewer';

const addressed = z.object({ sessionId: id });
const sized = addressed.extend({ cols, rows });
const attaching = sized.extend({ screenFirst: z.boolean().optional() });
/** These save a returning viewer a round trip. It still attaches as usual, and hears of any refusal then. */
export const earlyAttaches = z.array(attaching).max(LIMITS.terminalsPerSocket);
const acknowledgement = addressed.extend({ length: z.number().int().min(0) });
const input = addressed.extend({
  data: z
    .union([z.string(), z.instanceof(Uint8Array)])
    .refine(
      (data) => data.length <= LIMITS.socketInputLength,
      'is over 64 KiB; send a long paste in several parts',
    ),
});

/** What a viewer may send before its attach is answered: 16 MiB of input. */
export const MAX_EARLY_EVENTS = 256;
/** Compression pays for scrollback. For anything smaller it costs more time than it saves. */
const COMPRESS_FROM_LENGTH = 16 * 1024;

const WATCH_ONLY = new DroverError(
  'forbidden',
  'You may only watch: it is shared so, or its sandbox is looser than yours must be.',
  'Ask its owner.',
);

interface Attachment {
  viewer?: HostViewer;
  mayType?: boolean;
  leave?: () => void;
  early: ((viewer: HostViewer) => void)[];
}

export function serveTerminals(
  send: Send,
  actor: Actor,
  sessions: Sessions,
  presence: Presence,
  witness: Witness,
): Served<Extract<SessionEvent, `terminal:${string}`>> {
  const attachments = new Map<string, Attachment>();

  function detach(sessionId: string): void {
    attachments.get(sessionId)?.viewer?.detach();
    attachments.get(sessionId)?.leave?.();
    attachments.delete(sessionId);
  }

  function listenerFor(sessionId: string, beforeSnapshot: () => void): ViewerListener {
    return {
      snapshot(size, data) {
        beforeSnapshot();
        send('terminal:snapshot', { sessionId, ...size, data }, data.length >= COMPRESS_FROM_LENGTH);
      },
      output: (data) => send('terminal:output', { sessionId, data }, false),
      exit: (exitCode) => send('terminal:exit', { sessionId, exitCode }),
      refused: (error) => send('terminal:error', { sessionId, error: error.toJSON() }),
    };
  }

  async function attach(payload: unknown, onAttached: () => void): Promise<void> {
    const { sessionId, ...wish } = parseInput(attaching, payload);
    detach(sessionId);
    if (attachments.size >= LIMITS.terminalsPerSocket) {
      throw new DroverError(
        'limit_reached',
        `One connection can show ${LIMITS.terminalsPerSocket} terminals.`,
        'Detach from some.',
      );
    }
    const attachment: Attachment = { early: [] };
    const isCurrent = (): boolean => attachments.get(sessionId) === attachment;
    attachments.set(sessionId, attachment);
    try {
      const { open, mayType } = await sessions.admit(actor, sessionId);
      if (!isCurrent()) return;
      const { viewer, attached } = open(wish, listenerFor(sessionId, onAttached));
      Object.assign(attachment, { viewer, mayType });
      for (const task of attachment.early.splice(0)) task(viewer);
      await attached;
      witness.attached('terminal:attach', actor, sessionId);
      if (isCurrent())
        attachment.leave = presence.join(sessionId, actor, mayType, (people) =>
          send('presence', { sessionId, people }),
        );
    } catch (error) {
      witness.refused('terminal:attach', actor, error, { sessionId });
      if (isCurrent()) detach(sessionId);
      throw error;
    }
  }

  function withViewer(sessionId: string, task: (viewer: HostViewer) => void): void {
    const attachment = attachments.get(sessionId);
    if (attachment?.viewer) task(attachment.viewer);
    else if (attachment && attachment.early.length < MAX_EARLY_EVENTS) attachment.early.push(task);
    else
      throw new DroverError(
        'conflict',
        'This terminal is not attached.',
        'Send terminal:attach, and wait for its answer.',
      );
  }

  function checked<Schema extends z.ZodType>(
    name: SessionEvent,
    schema: Schema,
    handle: (payload: z.output<Schema>) => void,
  ): Handle {
    return (payload) => {
      try {
        // Once without the options that word the errors: this is the path of every key.
        handle(schema.safeParse(payload).data ?? parseInput(schema, payload));
      } catch (error) {
        const sessionId = addressed.safeParse(payload).data?.sessionId ?? '';
        witness.refused(name, actor, error, { sessionId });
        send('terminal:error', { sessionId, error: explain(error).toJSON() });
      }
    };
  }

  return {
    close: () => [...attachments.keys()].forEach(detach),
    handlers: {
      'terminal:attach'(payload, answer: (result: AttachAnswer) => void) {
        // Only the first answer counts, which comes just before the first snapshot.
        const accept = (): void => answer({ ok: true });
        attach(payload, accept).then(accept, (error: unknown) => answer({ error: explain(error).toJSON() }));
      },
      'terminal:input': checked('terminal:input', input, ({ sessionId, data }) => {
        requirePermission(actor, 'sessions:write');
        withViewer(sessionId, (viewer) => {
          if (attachments.get(sessionId)?.mayType) return viewer.input(data);
          witness.refused('terminal:input', actor, WATCH_ONLY, { sessionId });
          send('terminal:error', { sessionId, error: WATCH_ONLY.toJSON() });
        });
      }),
      'terminal:resize': checked('terminal:resize', sized, ({ sessionId, ...size }) => {
        if (actor.permissions.includes('sessions:write'))
          withViewer(sessionId, (viewer) => attachments.get(sessionId)?.mayType && viewer.resize(size));
      }),
      'terminal:ack': checked('terminal:ack', acknowledgement, ({ sessionId, length }) =>
        attachments.get(sessionId)?.viewer?.acknowledge(length),
      ),
      'terminal:detach': checked('terminal:detach', addressed, ({ sessionId }) => detach(sessionId)),
    },
  };
}
