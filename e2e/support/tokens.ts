// Sessions whose token a test can act with.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Drover } from './drover';
import { apiWith } from './suite';

/**
 * A terminal agent that prints each prompt and is idle again. It waits for an answer after "Ask", and works after
 * "Work" until a line comes.
 */
const AGENT = `#!/bin/bash
say() { printf '\\e]7501;state=%s\\e\\\\' "$1"; }
stty -echo
echo "<$DROVER_TOKEN>"
printf '\\e[?2004h'; say working; say idle
while IFS= read -r line; do
  if [[ $line == *$'\\e[200~'* ]]; then
    while [[ $line != *$'\\e[201~' ]] && IFS= read -r more; do line+=$'\\n'$more; done
  fi
  line=\${line//$'\\e['20[01]~/}
  say working; echo "got: $line"
  if [[ $line == Ask* ]]; then say blocked; fi
  if [[ $line == Ask* || $line == Work* ]]; then read -r answer; say working; echo "answer: $answer"; fi
  say idle
done
`;

export function addEchoAgent(drover: Drover) {
  drover.write('echo-agent', AGENT, 0o755);
  const definition = '[agents.echo]\ncommand = ["~/echo-agent"]\nreportsActivity = true\n';
  appendFileSync(join(drover.dataDir, 'agents.toml'), definition);
}

/** `by` starts it with that client instead of the user's. Its `agent` can be `echo`. */
export async function sessionWithToken(drover: Drover, fields = {}, by?: Drover['api']) {
  const command = 'agent' in fields ? undefined : ['bash', '-c', 'echo "<$DROVER_TOKEN>"; exec cat'];
  const all = { command, cols: 300, ...fields };
  const session = await (by ? by.call('sessions.create', all) : drover.session(undefined, all));
  const token = /<(session\..*)>/.exec(await drover.sees(session.id, /<session\..*>/))![1];
  const api = apiWith(drover, token);
  return { ...session, token, api, call: api.call };
}
