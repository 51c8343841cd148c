// Adds an MCP server, or edits one.
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { DialogFooter } from '@/app/ui/ask';
import { CodeField } from '@/app/ui/code-field';
import { closeDialog, Dialog } from '@/app/ui/dialog';
import { Choice, Field } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import type { KitMcpServer } from '@/lib/contracts/kit';
import type { McpTransport } from '@/lib/contracts/mcp-servers';
import { joinWords, splitWords } from '@/lib/command-words';
import { type Secret, SecretFields, valuesOf } from './secret-fields';

export const TRANSPORTS = [
  { value: 'stdio', label: 'Local' },
  { value: 'http', label: 'HTTP' },
  { value: 'sse', label: 'SSE' },
] as const;

export function ServerDialog({
  server,
  onSaved,
}: {
  server?: KitMcpServer;
  onSaved: (names: string[]) => void;
}): ReactNode {
  const stored: Secret[] = server?.secretNames.map((name) => ({ name, value: '', stored: true })) ?? [];
  const [transport, setTransport] = useState<McpTransport>(server?.transport ?? 'stdio');
  const [line, setLine] = useState(
    server?.command ? joinWords([server.command, ...(server.args ?? [])]) : '',
  );
  const [url, setUrl] = useState(server?.url ?? '');
  const [env, setEnv] = useState(server?.command ? stored : []);
  const [headers, setHeaders] = useState(server?.url ? stored : []);

  async function save(field: (name: string) => string): Promise<void> {
    const name = server?.name ?? field('name').trim();
    const [command = '', ...args] = transport === 'stdio' ? splitWords(line) : [];
    await change('mcpServers.save', {
      name,
      create: !server,
      server:
        transport === 'stdio'
          ? { transport, command, args, env: valuesOf(env) }
          : { transport, url, headers: valuesOf(headers) },
    });
    closeDialog();
    onSaved([name]);
  }

  return (
    <Dialog title={server ? `Edit ${server.name}` : 'Add an MCP server'} wide>
      <Form onSubmit={save} footer={(busy) => <DialogFooter action="Save and check" busy={busy} />}>
        {!server && (
          <Field
            name="name"
            label="Name"
            required
            pattern="\s*[A-Za-z\d][\w\-]*\s*"
            title="Letters, digits, - and _"
            placeholder="docs"
          />
        )}
        <Choice label="Transport" value={transport} options={TRANSPORTS} onChange={setTransport} />
        {transport === 'stdio' ? (
          <>
            <CodeField
              label="Command"
              required
              placeholder="npx -y @playwright/mcp"
              help="Split at spaces, unless they are in quotes. No shell runs it."
              value={line}
              onChange={(event) => setLine(event.target.value)}
            />
            <SecretFields noun="Variable" secrets={env} onChange={setEnv} />
          </>
        ) : (
          <>
            <Field
              label="URL"
              required
              inputMode="url"
              placeholder={`https://example.com/${transport === 'sse' ? 'sse' : 'mcp'}`}
              value={url}
              onChange={(event) => setUrl(event.target.value)}
            />
            <SecretFields noun="Header" secrets={headers} onChange={setHeaders} />
          </>
        )}
      </Form>
    </Dialog>
  );
}
