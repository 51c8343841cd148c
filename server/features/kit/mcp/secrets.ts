// An MCP server's variables and headers: encrypted when it is saved, and opened only to start or check it.
import type { KitRow, McpAddress } from '@/db/schema';
import type { McpServerInput } from '@/lib/contracts/mcp-servers';
import { DroverError } from '@/lib/errors';
import { someOf } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { storable } from '../../../platform/events';
import type { McpServer } from '../../../platform/host-client';
import type { Env } from '../../../platform/login-env';
import { createSealer } from '../../../platform/sealed';
import type { DeriveKey } from '../../../platform/secrets';
import { mistake, oneLine } from '../problems';

type Row = KitRow<'mcpServer'>;

export interface Opened {
  server: McpServer;
  /** What must not show in a message: its secrets, and the variables that were filled in. */
  hidden: string[];
}

export interface McpSecrets {
  /** A null takes its value from `old`. */
  seal(
    ownerId: string,
    name: string,
    server: McpServerInput,
    old?: Row,
  ): Pick<Row, 'description' | 'content' | 'details'>;
  /** With each `${VARIABLE}` filled in from `env`, or else why it cannot be used. */
  open(row: Row, env: Env): Opened | DroverError;
}

/** `$${` stands for `${` itself. */
const REFERENCE = /\$\$\{|\$\{([A-Za-z_]\w*)(?::-([^}]*))?\}/g;

export function describeAddress(address: McpAddress): string {
  const words = address.transport === 'stdio' ? [address.command, ...address.args] : [address.url];
  return oneLine(words.join(' '), LIMITS.kitDescriptionChars);
}

function fillIn(name: string, address: McpAddress, stored: Env, env: Env): Opened | DroverError {
  const unset = new Set<string>();
  const hidden: string[] = [];
  const fill = (text: string): string =>
    text.replace(REFERENCE, (_, variable?: string, fallback?: string) => {
      if (!variable) return '${';
      const value = Object.hasOwn(env, variable) ? env[variable] : undefined;
      if (value === undefined && fallback === undefined) unset.add(variable);
      if (value && variable !== 'HOME') hidden.push(value);
      return value || (fallback ?? '');
    });
  const fillPath = (text: string): string => fill(text.replace(/^~(?=\/|$)/, () => '${HOME}'));

  const values = Object.fromEntries(Object.entries(stored).map(([key, value]) => [key, fill(value)]));
  const server: McpServer =
    address.transport === 'stdio'
      ? {
          name,
          transport: 'stdio',
          command: fillPath(address.command),
          args: address.args.map(fillPath),
          env: values,
        }
      : { name, transport: address.transport, url: fill(address.url), headers: values };
  if (unset.size > 0) {
    const message = `It needs ${someOf([...unset])}, which your login shell does not set, so chats go without it.`;
    return mistake(
      message,
      "Export it in your shell's profile, or edit the server and give the value itself.",
    );
  }
  if (server.transport !== 'stdio') {
    if (!/^https?:$/.test(URL.parse(server.url)?.protocol ?? ''))
      return mistake('Its address is not an http or https URL, so chats go without it.', 'Edit the server.');
    const broken = Object.keys(values).find((key) => /[^\t\x20-\x7e]/.test(values[key] ?? ''));
    if (broken)
      return mistake(`Its header ${broken} is not one line of ASCII.`, 'Check the variable that it names.');
  }
  return { server, hidden: [...hidden, ...Object.values(values)] };
}

export function createMcpSecrets(deriveKey: DeriveKey): McpSecrets {
  const sealer = createSealer(deriveKey, 'mcp-servers');
  function read({ ownerId, name, content, details }: Row): Env | undefined {
    const json = details.secretNames.length === 0 ? '{}' : sealer.open(content, `${ownerId} ${name}`);
    return json === undefined ? undefined : (JSON.parse(json) as Env);
  }

  return {
    seal(ownerId, name, server, old) {
      const kept = new Map(Object.entries((old && read(old)) ?? {}));
      const values = Object.entries(server.transport === 'stdio' ? server.env : server.headers).map(
        ([key, given]) => {
          const value = given ?? kept.get(key);
          if (value !== undefined) return [key, value] as const;
          throw new DroverError('invalid_input', `No value is stored for ${key}.`, 'Give one.');
        },
      );
      const address: McpAddress =
        server.transport === 'stdio'
          ? { transport: 'stdio', command: storable(server.command), args: server.args.map(storable) }
          : { transport: server.transport, url: storable(server.url) };
      return {
        description: describeAddress(address),
        content: sealer.seal(JSON.stringify(Object.fromEntries(values)), `${ownerId} ${name}`),
        details: {
          address,
          secretNames: values.map(([key]) => key),
          check: null,
          tools: old?.details.tools ?? [],
        },
      };
    },
    open(row, env) {
      const refusal = row.details.secretNames.length > 0 && sealer.refusal();
      if (refusal) return mistake(`${refusal.message} Its chats go without this server.`, refusal.hint ?? '');
      const stored = read(row);
      if (stored) return fillIn(row.name, row.details.address, stored, env);
      const message = "Its values were encrypted with another data folder's secret, so chats go without it.";
      return mistake(message, 'Edit the server, and give them again.');
    },
  };
}
