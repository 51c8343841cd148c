// The prompt templates.
import { Download, FolderDown, Pencil, Plus, SquareSlash } from 'lucide-react';
import { useContext, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { download } from '@/app/client/download';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { attempt } from '@/app/ui/toast';
import type { PromptTemplate } from '@/lib/contracts/kit';
import { deleteAction } from './actions';
import { openInstall, updateActions } from './install-dialog';
import { PromptDialog } from './prompt-dialog';
import { KitList } from './kit-list';
import { ProjectId, Row } from './rows';

async function edit(name: string): Promise<void> {
  openDialog(<PromptDialog prompt={{ name, ...(await api.call('prompts.get', { name })) }} />);
}

export function Prompts(): ReactNode {
  const query = useRead('prompts.list', { projectId: useContext(ProjectId) });
  const mayChange = useCan()('kit:write');
  const actions = (variant?: 'primary'): ReactNode =>
    mayChange && (
      <>
        <Button icon={FolderDown} onClick={openInstall}>
          Install
        </Button>
        <Button icon={Plus} variant={variant} onClick={() => openDialog(<PromptDialog />)}>
          Write
        </Button>
      </>
    );

  function row(prompt: PromptTemplate): ReactNode {
    const { name, argumentHint } = prompt;
    const open = (): void => attempt(edit(name));
    const exporting = {
      title: 'Export as a zip',
      icon: Download,
      run: () => attempt(download('kit.export', { only: `prompt:${name}` })),
    };
    const menu = mayChange
      ? [
          [{ title: 'Edit', icon: Pencil, run: open }, exporting, ...updateActions('prompt', prompt)],
          [deleteAction('prompt', name)],
        ]
      : [[exporting]];
    return (
      <Row
        key={name}
        kind="prompt"
        item={prompt}
        title={`/${name}`}
        aside={argumentHint}
        open={mayChange ? open : undefined}
        menu={menu}
      />
    );
  }

  return (
    <KitList
      title="Prompts"
      query={query}
      actions={actions}
      empty={{
        icon: SquareSlash,
        title: 'No prompt templates yet',
        text: 'Write a prompt once, then send it in any chat by typing a slash and its name.',
      }}
    >
      {row}
    </KitList>
  );
}
