// Sessions that call Drover with their own tokens, as a supervisor and its workers do.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { clientFor, type Drover } from '../support/drover';
import { declareAgents } from './fixtures';

const state = (name: string) => String.raw`printf '\033]7501;state=${name}\033\\'`;
/** It works until it has read a line. Then it is idle, and repeats what it gets. */
const WORKER = `printf %s "$DROVER_TOKEN" > "$HOME/token-$DROVER_SESSION_ID"
${state('working')}; echo Ready; read go
while ${state('idle')}; read -r line; do ${state('working')}; echo "got $line"; done`;

/** Starts an agent through `by`, and gives it with a `call` that acts as it. */
export async function hire(drover: Drover, by: Pick<Drover['api'], 'call'>, fields) {
  const command = JSON.stringify(['bash', '-c', WORKER]);
  declareAgents(drover, `[agents.worker]\nname = "Worker"\ncommand = ${command}\nreportsActivity = true\n`);
  const session = await by.call('sessions.create', { agent: 'worker', ...fields });
  await drover.sees(session.id, 'Ready');
  const token = readFileSync(join(drover.home, `token-${session.id}`), 'utf8');
  const { call } = clientFor(
    () => drover.url,
    () => token,
  );
  return { ...session, call, rest: () => drover.api.call('sessions.input', { id: session.id, text: '\r' }) };
}
