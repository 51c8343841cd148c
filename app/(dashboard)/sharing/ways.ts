// The ways to share, and what each gives away.
import type { SharedAccess } from '@/lib/contracts/shares';

type Ways = Record<SharedAccess, { value: SharedAccess; label: string; gives: string }>;

const PROJECT: Ways = {
  read: {
    value: 'read',
    label: 'View',
    gives:
      'They see every file of the project, .env files too, and its changes, sessions, tasks and previews. They can change nothing.',
  },
  write: {
    value: 'write',
    label: 'Work',
    gives:
      'They can run any command here, as your account on this machine and with your variables. That is a shell as you: it reaches whatever your own sessions reach.',
  },
};

const SESSION: Ways = {
  read: {
    value: 'read',
    label: 'Watch',
    gives: 'They see all that this session shows and has shown, and nothing else of the project.',
  },
  write: {
    value: 'write',
    label: 'Type',
    gives:
      'They can type, prompt and answer approvals. That is a shell as you: it reaches whatever this session reaches.',
  },
};

export function waysToShare(sessionId: string | null | undefined): Ways {
  return sessionId ? SESSION : PROJECT;
}
