// What can be done to a session, for its menus, its buttons and the palette.
import {
  Archive,
  ArchiveRestore,
  CircleStop,
  Download,
  Pencil,
  Play,
  RotateCw,
  Tag,
  Trash2,
} from 'lucide-react';
import { toast } from 'sonner';
import { api } from '@/app/client/api';
import { change } from '@/app/client/changes';
import { downloadFrom } from '@/app/client/download';
import type { Can } from '@/app/client/permissions';
import { askForText, askToConfirm } from '@/app/ui/ask';
import type { MenuItem } from '@/app/ui/menu';
import { attempt, UNDO_MS } from '@/app/ui/toast';
import type { Session } from '@/lib/contracts/sessions';
import { shareItem } from '../sharing/open-share';

function rename({ id, name }: Session): void {
  askForText({
    title: 'Rename session',
    label: 'Name',
    value: name,
    save: (value) => change('sessions.update', { id, name: value }),
  });
}

function editTags({ id, tags }: Session): void {
  askForText({
    title: 'Edit tags',
    label: 'Tags',
    value: tags.join(', '),
    help: 'Separate them with commas.',
    save: (value) => {
      const typed = value.split(',').map((tag) => tag.trim());
      return change('sessions.update', { id, tags: [...new Set(typed.filter(Boolean))] });
    },
  });
}

function download({ id, kind }: Session): void {
  downloadFrom(api.url(kind === 'chat' ? 'chats.export' : 'sessions.log', { id }));
}

const RECORDS = { terminal: 'screen and log', chat: 'messages' };

function kill({ id, name, kind }: Session): void {
  askToConfirm({
    title: `End “${name}”?`,
    text: `The program and everything it started will end. Its ${RECORDS[kind]} stay.`,
    action: 'End session',
    run: () => change('sessions.kill', { id }),
  });
}

function restart({ id, name, status, agent }: Session): void {
  const run = (): Promise<Session> => change('sessions.restart', { id });
  if (status !== 'running') return attempt(run());
  askToConfirm({
    title: `Restart “${name}”?`,
    text: agent
      ? 'The agent will end, and start a new conversation from its first prompt. Files it changed stay as they are.'
      : 'The program and everything it started will end, and it will start afresh.',
    action: 'Restart',
    run,
  });
}

function archive({ id, name, kind, status, activity }: Session): void {
  async function run(): Promise<void> {
    await change('sessions.archive', { id });
    toast(`Archived “${name}”`, {
      duration: UNDO_MS,
      action: { label: 'Undo', onClick: () => attempt(change('sessions.restore', { id })) },
    });
  }
  // An idle chat loses nothing.
  if (status !== 'running' || (kind === 'chat' && activity === 'idle')) return attempt(run());
  askToConfirm({
    title: `Archive “${name}”?`,
    text: `It is still running, and will end. Its ${RECORDS[kind]} are kept, and you can restore it.`,
    action: 'End and archive',
    run,
  });
}

function deleteForGood({ id, name, kind }: Session): void {
  askToConfirm({
    title: `Delete “${name}” for good?`,
    text: `Its ${kind === 'chat' ? 'messages, its usage' : 'screen, its log'} and the files attached to it will be lost. The project’s files stay.`,
    action: 'Delete for good',
    run: () => change('sessions.delete', { id }),
  });
}

/** In groups, as a menu shows them. */
export function sessionActions(session: Session, can: Can): MenuItem[][] {
  const { id, name, projectId } = session;
  const running = session.status === 'running';
  const isChat = session.kind === 'chat';
  const log = {
    title: isChat ? 'Export as Markdown' : 'Download log',
    icon: Download,
    rare: true,
    run: () => download(session),
  };
  // All else is done by its machine.
  if (session.unreachable) return [isChat ? [log] : []];
  if (!can('sessions:write', projectId)) return [[log]];
  if (session.archivedAt) {
    return [
      [
        { title: 'Restore', icon: ArchiveRestore, run: () => attempt(change('sessions.restore', { id })) },
        log,
      ],
      [{ title: 'Delete for good', icon: Trash2, danger: true, run: () => deleteForGood(session) }],
    ];
  }
  const resume = { title: 'Resume', icon: Play, run: () => attempt(change('sessions.resume', { id })) };
  return [
    [
      { title: 'Rename', icon: Pencil, run: () => rename(session) },
      ...(can('own', projectId) ? [{ ...shareItem({ name, projectId, sessionId: id }), rare: true }] : []),
      { title: 'Edit tags', icon: Tag, rare: true, run: () => editTags(session) },
      log,
    ],
    [
      ...(!running && session.canResume && !isChat ? [resume] : []),
      ...(isChat ? [] : [{ title: 'Restart', icon: RotateCw, run: () => restart(session) }]),
      { title: 'Archive', icon: Archive, run: () => archive(session) },
      ...(running ? [{ title: 'End', icon: CircleStop, danger: true, run: () => kill(session) }] : []),
    ],
  ];
}
