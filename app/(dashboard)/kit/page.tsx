'use client';
// Skills and tools: what chats get, by default or in one project.
import { Download, Import } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAddressQuery } from '@/app/client/address';
import { download } from '@/app/client/download';
import { useCan } from '@/app/client/permissions';
import { useProjects, useRead } from '@/app/client/queries';
import { Choice } from '@/app/ui/fields';
import { Menu, type MenuItem } from '@/app/ui/menu';
import { attempt } from '@/app/ui/toast';
import { useCommands } from '../shell/commands';
import { SettingsFrame } from '../settings/frame';
import { ProjectSelect } from '../tasks/project-select';
import { ImportOffer, openImport } from './import';
import { McpServers } from './mcp-servers';
import { Prompts } from './prompts';
import { ProjectId } from './rows';
import { Skills } from './skills';
import { Tools } from './tools';

const TABS = [
  { value: 'skills', label: 'Skills', View: Skills },
  { value: 'prompts', label: 'Prompts', View: Prompts },
  { value: 'mcp', label: 'MCP', View: McpServers },
  { value: 'tools', label: 'Tools', View: Tools },
] as const;

function usePageActions(projectId: string | undefined): MenuItem[] {
  const skills = useRead('skills.list', { projectId }).data?.items[0];
  const prompts = useRead('prompts.list', { projectId }).data?.items[0];
  const servers = useRead('mcpServers.list', { projectId }).data?.items[0];
  return [
    useCan()('kit:write') && { title: 'Import from other agents', icon: Import, run: openImport },
    (skills ?? prompts) && {
      title: 'Export skills and prompts',
      icon: Download,
      run: () => attempt(download('kit.export', {})),
    },
    servers && {
      title: 'Export MCP servers',
      icon: Download,
      run: () => attempt(download('mcpServers.export', {})),
    },
  ].filter((action) => !!action);
}

export default function KitPage(): ReactNode {
  const [query, setQuery] = useAddressQuery();
  const hasProjects = Boolean(useProjects().data?.length);
  const projectId = query.get('project') || undefined;
  const tab = TABS.find(({ value }) => value === query.get('tab')) ?? TABS[0];
  const actions = usePageActions(projectId);
  useCommands(actions);

  return (
    <SettingsFrame
      title="Skills and tools"
      subtitle="What chats get, from their next message on."
      actions={<Menu label="Import and export" groups={[actions]} />}
    >
      <ImportOffer />
      <div className="flex gap-2 max-sm:flex-col sm:items-center sm:justify-between">
        <Choice
          label="Kind"
          value={tab.value}
          options={TABS}
          onChange={(value) => setQuery({ tab: value })}
        />
        {(hasProjects || projectId) && (
          <ProjectSelect
            label="Switches for"
            any="Default for all projects"
            value={projectId ?? ''}
            onChange={(project) => setQuery({ project })}
            className="sm:max-w-64"
          />
        )}
      </div>
      <ProjectId value={projectId}>
        <tab.View />
      </ProjectId>
    </SettingsFrame>
  );
}
