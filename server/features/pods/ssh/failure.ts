// Why ssh did not get in, from what it printed.
import { DroverError } from '@/lib/errors';

const SAID_CHARS = 300;
const NEW_ADDRESS =
  'Check that it is on. A rented machine may get a new address or port when it starts again.';

/** The first that matches counts. */
const CAUSES: [said: RegExp, cause: string, hint: string][] = [
  [
    /Host key for drover-pod has changed|host key is known for drover-pod/i,
    'it shows another host key than the one that was confirmed',
    'If the machine was rebuilt, compare its new fingerprint and confirm it: Host key on the Pods page, or `drover pods fingerprint`. If not, someone may be in between.',
  ],
  [
    /Host key verification failed|The authenticity of host/i,
    'the host key of the jump host is not known',
    "Log in to the jump host once with ssh, as the server's user.",
  ],
  [
    /UNPROTECTED PRIVATE KEY|bad permissions/i,
    'others can read the key file, so ssh ignores it',
    'Run `chmod 600` on the key file.',
  ],
  [
    /(Identity file .* not accessible|no such identity)[^]*Permission denied/i,
    'the key file is not there',
    'Put the key at that path on this machine, or correct the -i of the SSH command.',
  ],
  [
    /Permission denied \(|Too many authentication failures/i,
    'it accepts no key of this machine',
    "Add this machine's public key to the pod's authorized_keys. Drover cannot type a password or a passphrase: put such a key in ssh-agent.",
  ],
  [
    /Could not request local forwarding/i,
    'a local port that it should forward is taken',
    'If ~/.ssh/config has a LocalForward for this host, take it out: every tunnel would open that port too.',
  ],
  [/Could not resolve hostname/i, 'its name is not known', 'Check the SSH command.'],
  [/Connection refused/i, 'nothing listens on its port', NEW_ADDRESS],
  [/timed out|No route to host|Network is unreachable/i, 'it does not answer', NEW_ADDRESS],
];

function lastLineOf(said: string): string {
  return (said.split(/[\r\n]+/).findLast((line) => line.trim()) ?? '').trim().slice(0, SAID_CHARS);
}

/** It names the node, since each has an ssh and keys of its own. */
export function sshFailure(node: string, podId: string, said: string): DroverError {
  const [, cause = 'the connection failed', hint = NEW_ADDRESS] =
    CAUSES.find(([sign]) => sign.test(said)) ?? [];
  const words = lastLineOf(said).replace(/\.$/, '');
  const message = `ssh on ${node} cannot get into the pod ${podId}: ${cause}${words && ` (${words})`}.`;
  return new DroverError('pod_unavailable', message, hint);
}

/** ssh got in, and what it ran there failed. */
export class ScriptFailure extends DroverError {
  constructor(podId: string, said: string) {
    super(
      'pod_unavailable',
      `A command on the pod ${podId} failed: ${lastLineOf(said)}`,
      'Mend that, or run its set-up again.',
    );
  }
}
