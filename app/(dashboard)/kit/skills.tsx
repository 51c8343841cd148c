// The installed skills.
import { BookOpen, Download, FolderDown } from 'lucide-react';
import { useContext, type ReactNode } from 'react';
import { download } from '@/app/client/download';
import { useCan } from '@/app/client/permissions';
import { useRead } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { openDialog } from '@/app/ui/dialog';
import { attempt } from '@/app/ui/toast';
import type { KitItem } from '@/lib/contracts/kit';
import { deleteAction } from './actions';
import { openInstall, updateActions } from './install-dialog';
import { KitList } from './kit-list';
import { ProjectId, Row } from './rows';
import { SkillDialog } from './skill-dialog';

export function Skills(): ReactNode {
  const query = useRead('skills.list', { projectId: useContext(ProjectId) });
  const mayChange = useCan()('kit:write');
  const install = (variant?: 'primary'): ReactNode =>
    mayChange && (
      <Button icon={FolderDown} variant={variant} onClick={openInstall}>
        Install
      </Button>
    );

  function row(skill: KitItem): ReactNode {
    const { name } = skill;
    const open = (): void => openDialog(<SkillDialog skill={skill} />);
    const reading = [
      { title: 'View', icon: BookOpen, run: open },
      {
        title: 'Export as a zip',
        icon: Download,
        run: () => attempt(download('kit.export', { only: `skill:${name}` })),
      },
    ];
    const menu = mayChange
      ? [[...reading, ...updateActions('skill', skill)], [deleteAction('skill', name)]]
      : [reading];
    return <Row key={name} kind="skill" item={skill} open={open} menu={menu} />;
  }

  return (
    <KitList
      title="Skills"
      query={query}
      actions={install}
      empty={{
        icon: BookOpen,
        title: 'No skills yet',
        text: 'A skill is a folder of instructions that an agent reads when a task calls for it. Install some from git or a zip.',
      }}
    >
      {row}
    </KitList>
  );
}
