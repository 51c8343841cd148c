// Connects to an MCP server, lists its tools and hangs up. Importing this loads the SDK.
import { stripVTControlCharacters } from 'node:util';
import {
  Client,
  type ClientOptions,
  ProtocolError,
  SSEClientTransport,
  StreamableHTTPClientTransport,
  type Transport,
} from '@modelcontextprotocol/client';
import type { McpTool } from '@/db/schema';
import { count } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { storable } from '../../../platform/events';
import type { McpServer } from '../../../platform/host-client';
import { VERSION } from '../../../platform/config';
import { type Env, findExecutable } from '../../../platform/login-env';
import { oneLine } from '../problems';
import {
  commandNotFound,
  type Diagnosis,
  diagnoseLocal,
  diagnoseRemote,
  type Exchange,
  timedOut,
} from './diagnose';
import { LocalServer } from './local';
import type { Opened } from './secrets';

/** The revision with no handshake. Asking for it first breaks older servers. */
const STATELESS: ClientOptions = { versionNegotiation: { mode: { pin: '2026-07-28' } } };
const MESSAGE_CHARS = 300;
const OUTPUT_CHARS = 2000;
const TOOL_NAME_CHARS = 256;
/** Shorter values, such as "true", are not keys, and hiding them would garble the message. */
const MIN_SECRET_CHARS = 6;
/** Saying goodbye is a courtesy. */
const GOODBYE_MS = 1000;

export interface Finding extends Diagnosis {
  tools?: McpTool[];
}

interface Setting {
  env: Env;
  cwd: string;
  timeoutSeconds: number;
  /** Cancels the check. */
  signal: AbortSignal;
}

interface Attempt extends Setting {
  /** Also fires when the time is up. */
  over: AbortSignal;
  options?: ClientOptions;
}

type Result = Finding & { rejectedHandshake?: boolean };

async function listTools(transport: Transport, { over, options }: Attempt): Promise<Finding> {
  const client = new Client({ name: 'drover', version: VERSION }, options);
  const request = { signal: over, timeout: 2000 * LIMITS.mcpCheckSeconds };
  over.throwIfAborted();
  const ask = async (): Promise<{ name: string; description?: string }[]> => {
    await client.connect(transport, request);
    return client.getServerCapabilities()?.tools ? (await client.listTools(undefined, request)).tools : [];
  };
  // Opening a stream of events heeds no signal.
  const aborted = new Promise<never>((_, reject) => over.addEventListener('abort', reject, { once: true }));
  const all = await Promise.race([ask(), aborted]);
  const byName = new Map(all.map(({ name, description = '' }) => [name, { name, description }]));
  const tools = [...byName.values()].slice(0, LIMITS.mcpTools);
  const hint = byName.size > tools.length ? `Only the first ${tools.length} can be switched.` : undefined;
  return { outcome: 'ok', message: `It has ${count(byName.size, 'tool')}.`, hint, tools };
}

async function tryLocal(
  server: Extract<McpServer, { transport: 'stdio' }>,
  attempt: Attempt,
): Promise<Result> {
  const { cwd, signal, over, timeoutSeconds } = attempt;
  const env = { ...attempt.env, ...server.env };
  const program = await findExecutable(server.command, env, cwd);
  if (!program) return commandNotFound(server.command);
  const local = new LocalServer([program, ...server.args], { cwd, env });
  const kill = (): void => local.kill();
  signal.addEventListener('abort', kill);
  try {
    return await listTools(local, attempt);
  } catch (error) {
    const diagnosis = diagnoseLocal(error, local, over.aborted) ?? timedOut(timeoutSeconds, true);
    return { ...diagnosis, output: local.stderr, rejectedHandshake: error instanceof ProtocolError };
  } finally {
    await local.close();
    signal.removeEventListener('abort', kill);
  }
}

async function tryRemote(
  server: Exclude<McpServer, { transport: 'stdio' }>,
  attempt: Attempt,
): Promise<Result> {
  const url = new URL(server.url);
  const isSse = server.transport === 'sse';
  let seen: Exchange = {};
  async function watchedFetch(target: string | URL, init?: RequestInit): Promise<Response> {
    // Over HTTP, a GET only asks for an optional stream, which a healthy server may refuse.
    const counts = isSse || init?.method === 'POST';
    try {
      const response = await fetch(target, init);
      const { status, headers } = response;
      const wantsOauth = /resource_metadata/.test(headers.get('www-authenticate') ?? '');
      if (counts) seen = { status, mediaType: headers.get('content-type')?.split(';')[0], wantsOauth };
      return response;
    } catch (failure) {
      if (counts && !init?.signal?.aborted) seen = { failure };
      throw failure;
    }
  }
  const options = { requestInit: { headers: server.headers }, fetch: watchedFetch };
  const transport = isSse
    ? new SSEClientTransport(url, options)
    : new StreamableHTTPClientTransport(url, options);
  try {
    return await listTools(transport, attempt);
  } catch (error) {
    if (attempt.over.aborted) return timedOut(attempt.timeoutSeconds, false);
    const rejectedHandshake = !isSse && (error instanceof ProtocolError || seen.status === 400);
    return { ...diagnoseRemote(error, seen, url.host, isSse), rejectedHandshake };
  } finally {
    const timer = setTimeout(() => void transport.close(), GOODBYE_MS);
    if ('terminateSession' in transport) await Promise.allSettled([transport.terminateSession()]);
    clearTimeout(timer);
    await transport.close();
  }
}

/** Servers like to print the key that they did not accept. */
function withoutSecrets({ outcome, message, hint, output = '', tools }: Finding, hidden: string[]): Finding {
  const secrets = hidden
    .flatMap((value) => [value, ...value.split('\n'), value.replace(/^(bearer|basic|token) +/i, '')])
    .filter((value) => value.length >= MIN_SECRET_CHARS)
    .sort((a, b) => b.length - a.length);
  const hide = (text: string): string =>
    secrets.reduce((rest, secret) => rest.replaceAll(secret, '••••'), stripVTControlCharacters(text));
  return {
    outcome,
    hint,
    message: oneLine(hide(message), MESSAGE_CHARS),
    output: storable(hide(output).trim().slice(-OUTPUT_CHARS)) || undefined,
    tools: tools?.map(({ name, description }) => ({
      name: storable(name.slice(0, TOOL_NAME_CHARS)),
      description: oneLine(hide(description), MESSAGE_CHARS),
    })),
  };
}

export async function checkServer({ server, hidden }: Opened, setting: Setting): Promise<Finding> {
  const late = new AbortController();
  const timer = setTimeout(() => late.abort(), setting.timeoutSeconds * 1000);
  const over = AbortSignal.any([setting.signal, late.signal]);
  const attempt = (options?: ClientOptions): Promise<Result> =>
    server.transport === 'stdio'
      ? tryLocal(server, { ...setting, over, options })
      : tryRemote(server, { ...setting, over, options });
  try {
    const first = await attempt();
    const second = first.rejectedHandshake ? await attempt(STATELESS) : undefined;
    setting.signal.throwIfAborted();
    return withoutSecrets(second?.outcome === 'ok' ? second : first, hidden);
  } finally {
    clearTimeout(timer);
  }
}
