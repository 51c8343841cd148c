// Says why an MCP server could not be used, and the way out.
import { ProtocolError } from '@modelcontextprotocol/client';
import type { McpCheck } from '@/lib/contracts/mcp-servers';
import { codeOf, messageOf } from '@/lib/errors';
import type { LocalServer } from './local';

export type Diagnosis = Omit<McpCheck, 'checkedAt'>;

/** What a remote server last did, as fetch saw it. The SDK's transports each tell it differently. */
export interface Exchange {
  status?: number;
  mediaType?: string;
  wantsOauth?: boolean;
  failure?: unknown;
}

const NETWORK: [RegExp, string, string][] = [
  [/ECONNREFUSED/, 'refused the connection', 'Start the server, or check the port.'],
  [/ENOTFOUND|EAI_AGAIN/, 'was not found', 'Check the name, and this machine’s network.'],
  [
    /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/,
    'has a certificate that is not trusted',
    'Name its authority in NODE_EXTRA_CA_CERTS, where Drover starts.',
  ],
  [/SSL|EPROTO/, 'does not speak TLS', 'Try http:// in place of https://.'],
];

const answeredWithError = (error: ProtocolError): Diagnosis => ({
  outcome: 'failed',
  message: `It answered with an error: ${error.message}`,
  hint: 'Its documentation may say what it needs.',
});

export function timedOut(seconds: number, isLocal: boolean): Diagnosis {
  return {
    outcome: 'timedOut',
    message: `It gave no answer in ${seconds} s.`,
    hint: isLocal
      ? 'A first start may have to download it, so try again. Check that its arguments ask for stdio.'
      : 'Check the address, and whether it is for HTTP or SSE.',
  };
}

export function commandNotFound(command: string): Diagnosis {
  const message = `The command ${command} was not found, or cannot be run.`;
  const hint = /\s/.test(command)
    ? 'Give the program alone as the command, and the rest as arguments.'
    : "Install it, or give its full path. Drover looks on your login shell's PATH.";
  return { outcome: 'commandNotFound', message, hint };
}

/** Undefined if all that is known is that it was silent. */
export function diagnoseLocal(error: unknown, local: LocalServer, isLate: boolean): Diagnosis | undefined {
  if (error instanceof ProtocolError && !isLate) return answeredWithError(error);
  const printedOnly = local.stray !== undefined && !local.spokeMcp;
  if (local.ending && !(printedOnly && local.ending.endsWith(' 0'))) {
    const hint = 'Check its arguments and variables, or run it in a shell session.';
    return { outcome: 'exited', message: `It ${local.ending} before it listed its tools.`, hint };
  }
  if (printedOnly) {
    const hint = 'Check that it is an MCP server, and that its arguments ask for stdio.';
    return { outcome: 'notMcp', message: `It printed something that is not MCP: ${local.stray}`, hint };
  }
  if (isLate) return undefined;
  return local.spokeMcp
    ? { outcome: 'notMcp', message: 'Its answer is not valid MCP.', hint: 'Update the server.' }
    : {
        outcome: 'failed',
        message: `It could not be started: ${messageOf(error)}`,
        hint: 'Run it in a shell session.',
      };
}

export function diagnoseRemote(error: unknown, seen: Exchange, host: string, isSse: boolean): Diagnosis {
  const { status = 0, mediaType, wantsOauth, failure } = seen;
  if (failure) {
    const code =
      codeOf(failure) ?? messageOf(failure instanceof Error ? (failure.cause ?? failure) : failure);
    const [, cause = `cannot be reached (${code})`, hint = 'Check the address, and that the server runs.'] =
      NETWORK.find(([pattern]) => pattern.test(code)) ?? [];
    return { outcome: 'unreachable', message: `${host} ${cause}.`, hint };
  }
  if (status === 401 || status === 403) {
    const hint = wantsOauth
      ? 'It asks for an OAuth sign-in, which Drover does not do. Give a token in an Authorization header.'
      : 'Add or correct the header with its key, often "Authorization: Bearer KEY".';
    return { outcome: 'unauthorized', message: `${host} refused access (${status}).`, hint };
  }
  if (error instanceof ProtocolError) return answeredWithError(error);
  if (status >= 500 || status === 429)
    return {
      outcome: 'failed',
      message: `${host} answered with status ${status}.`,
      hint: 'Try again later.',
    };
  if (status >= 300 && status < 400)
    return {
      outcome: 'notMcp',
      message: `${host} redirects elsewhere (${status}).`,
      hint: 'Give the address that it leads to.',
    };
  return {
    outcome: 'notMcp',
    message: `${host} answered, but not with MCP (status ${status}${mediaType ? `, ${mediaType}` : ''}).`,
    hint: isSse
      ? 'Check the path, which often ends in /sse, or try HTTP.'
      : 'Check the path, which often ends in /mcp. An older server may need SSE.',
  };
}
