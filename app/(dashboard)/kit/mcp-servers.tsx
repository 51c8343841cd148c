// The MCP servers.
import { ClipboardPaste, Download, HeartPulse, Pencil, Plug, Plus } from 'lucide-react';
import { useContext, type ReactNode } from 'react';
import { download } from '@/app/client/download';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { attempt } from '@/app/ui/toast';
import type { KitMcpServer } from '@/lib/contracts/kit';
import { deleteAction } from './actions';
import { CheckOutcome, checkServers } from './checks';
import { joinWords } from '@/lib/command-words';
import { PasteDialog } from './paste-dialog';
import { KitList } from './kit-list';
import { ProjectId, Row } from './rows';
import { ServerDialog, TRANSPORTS } from './server-dialog';

export function McpServers(): ReactNode {
  const projectId = useContext(ProjectId);
  const query = useRead('mcpServers.list', { projectId });
  const mayChange = useCan()('kit:write');
  const check = (names: string[]): void => void checkServers(names, projectId);
  const actions = (variant?: 'primary'): ReactNode =>
    mayChange && (
      <>
        <Button icon={ClipboardPaste} onClick={() => openDialog(<PasteDialog onAdded={check} />)}>
          Paste
        </Button>
        <Button icon={Plus} variant={variant} onClick={() => openDialog(<ServerDialog onSaved={check} />)}>
          Add
        </Button>
      </>
    );

  function row(server: KitMcpServer): ReactNode {
    const { name, command, args = [] } = server;
    const open = (): void => openDialog(<ServerDialog server={server} onSaved={check} />);
    const exporting = {
      title: 'Export as JSON',
      icon: Download,
      run: () => attempt(download('mcpServers.export', { name })),
    };
    const changing = [
      { title: 'Check', icon: HeartPulse, run: () => check([name]) },
      { title: 'Edit', icon: Pencil, run: open },
    ];
    return (
      <Row
        key={name}
        kind="mcpServer"
        item={{ ...server, description: command ? joinWords([command, ...args]) : server.description }}
        aside={TRANSPORTS.find(({ value }) => value === server.transport)?.label}
        isCode
        open={mayChange ? open : undefined}
        menu={mayChange ? [[...changing, exporting], [deleteAction('mcpServer', name)]] : [[exporting]]}
      >
        <CheckOutcome server={server} />
      </Row>
    );
  }

  return (
    <KitList
      title="MCP servers"
      query={query}
      actions={actions}
      empty={{
        icon: Plug,
        title: 'No MCP servers yet',
        text: 'An MCP server gives agents more tools. Paste the JSON from its documentation, or add it by hand.',
      }}
    >
      {row}
    </KitList>
  );
}
