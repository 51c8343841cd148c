// MCP servers as other programs write them down: the usual `mcpServers` JSON, VS Code's and opencode's.
import type { KitRow } from '@/db/schema';
import type { KitProblem } from '@/lib/contracts/kit';
import { type McpServerInput, mcpServerInput } from '@/lib/contracts/mcp-servers';
import { LIMITS } from '@/lib/limits';
import { mistakesIn, validate } from '@/lib/validation';
import { mistake, oneLine, warning } from '../problems';
import { type Fields, isFields, readJsonc } from './jsonc';

const TRANSPORTS = new Map([
  ['stdio', 'stdio'],
  ['local', 'stdio'],
  ['http', 'http'],
  ['streamablehttp', 'http'],
  ['remote', 'http'],
  ['sse', 'sse'],
]);
/** Fields that change what a server does, and that Drover has no place for. */
const LOST_FIELDS = ['cwd', 'envfile', 'oauth', 'headershelper'];
const EXAMPLE = 'It looks like {"mcpServers": {"NAME": {"command": "…", "args": []}}}.';

export interface ServerEntry {
  server: McpServerInput;
  enabled: boolean;
  problems: KitProblem[];
}

const lowerKeys = (fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).map(([key, value]) => [key.trim().toLowerCase(), value]));

export function serverNameFrom(key: string): string {
  return key
    .replace(/[^\w-]+/g, '-')
    .replace(/^[-_]+/, '')
    .slice(0, LIMITS.kitNameChars)
    .replace(/-+$/, '');
}

/** The entries of pasted text, by name. Documentation often shows one without the braces around it. */
export function pastedEntries(text: string, label: string): Fields {
  const bare = text.replace(/^\s*```\w*(?=\n)|^```\s*$/gm, '');
  const json = readJsonc(/^\s*"/.test(bare) ? `{${bare}\n}` : bare, label);
  const top = lowerKeys(json);
  if (typeof (top.command ?? top.url) === 'string')
    throw mistake(`${label} gives its server no name.`, EXAMPLE);
  const inMcp = isFields(top.mcp) && !('command' in top.mcp || 'url' in top.mcp) ? top.mcp : undefined;
  const entries = top.mcpservers ?? top.servers ?? inMcp?.servers ?? inMcp ?? json;
  if (!isFields(entries) || !Object.values(entries).some(isFields))
    throw mistake(`${label} has no MCP server.`, EXAMPLE);
  return entries;
}

/** Numbers become text, and each way to name a variable becomes `${NAME}`. */
function plain(value: unknown): unknown {
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  return typeof value === 'string' ? value.replace(/\$?\{env:(\w+)\}/g, '$${$1}') : value;
}

function plainValues(values: unknown): unknown {
  if (Array.isArray(values)) return values.map(plain);
  if (!isFields(values)) return values ?? undefined;
  const given = Object.entries(values).filter(([, value]) => value !== null);
  return Object.fromEntries(given.map(([name, value]) => [name, plain(value)]));
}

function transportOf(fields: Fields, url: unknown, label: string): string {
  const type = fields.type ?? fields.transport ?? (fields.command === undefined ? 'remote' : 'stdio');
  const word = typeof type === 'string' ? type.toLowerCase().replace(/[^a-z]/g, '') : '';
  const transport = TRANSPORTS.get(word);
  if (!transport)
    throw mistake(
      `${label} has the type "${oneLine(word, 30)}", which is unknown.`,
      'Use stdio, http or sse.',
    );
  // With no more to go by than the address.
  return word === 'remote' && typeof url === 'string' && /\/sse\/?(\?|$)/.test(url) ? 'sse' : transport;
}

export function readServer(entry: unknown, label: string): ServerEntry {
  const fields = isFields(entry) ? lowerKeys(entry) : {};
  const url = fields.url ?? fields.serverurl ?? fields.httpurl;
  if (fields.command === undefined && url === undefined)
    throw mistake(`${label} has neither a command nor a url.`, 'Add the one that its documentation gives.');
  const [command, ...args] = Array.isArray(fields.command) ? (fields.command as unknown[]) : [fields.command];
  const parsed = validate(mcpServerInput, {
    transport: transportOf(fields, url, label),
    command: plain(command),
    args: plainValues(fields.args ?? args),
    env: plainValues(fields.env ?? fields.environment),
    url: plain(url),
    headers: plainValues(fields.headers),
  });
  if (!parsed.success)
    throw mistake(`${label}: ${oneLine(mistakesIn(parsed.error, 'It'), 300)}`, 'Correct it, and try again.');
  const foreign = /\$\{input:|\{file:/.exec(JSON.stringify(parsed.data))?.[0];
  if (foreign)
    throw mistake(
      `${label} has a ${foreign}…}, which Drover cannot fill in there.`,
      'Write the value, or ${VARIABLE}.',
    );
  return {
    server: parsed.data,
    enabled: fields.enabled !== false && fields.disabled !== true,
    problems: LOST_FIELDS.filter((key) => fields[key]).map((key) =>
      warning(
        `${label}: Drover has no "${key}", so it is left out.`,
        'Check that the server works without it.',
      ),
    ),
  };
}

export function writeServers(rows: KitRow<'mcpServer'>[]): string {
  const entries = rows.map(({ name, details: { address, secretNames } }) => {
    const { transport: type, ...rest } = address;
    const variable = (secret: string): string =>
      (type === 'stdio' ? secret : `MCP_${name}_${secret}`.toUpperCase()).replace(/\W/g, '_');
    const secrets = Object.fromEntries(secretNames.map((secret) => [secret, `\${${variable(secret)}}`]));
    const hidden = secretNames.length > 0 && { [type === 'stdio' ? 'env' : 'headers']: secrets };
    return [name, { type, ...rest, ...hidden }] as const;
  });
  return `${JSON.stringify({ mcpServers: Object.fromEntries(entries) }, null, 2)}\n`;
}
