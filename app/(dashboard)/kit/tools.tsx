// pi's own tools, and those of each MCP server.
import { useContext, type ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { Section } from '@/app/ui/page-frame';
import { Loaded, Nothing } from '@/app/ui/states';
import type { Tool } from '@/lib/contracts/kit';
import { CheckButton } from './checks';
import { Problems } from './problems';
import { Rows } from './kit-list';
import { ProjectId, Row } from './rows';

function row(tool: Tool): ReactNode {
  const title = tool.server ? tool.name.slice(tool.server.length + 1) : tool.name;
  return <Row key={tool.name} kind="tool" item={tool} title={title} />;
}

export function Tools(): ReactNode {
  const projectId = useContext(ProjectId);
  const servers = useRead('mcpServers.list', { projectId }).data?.items ?? [];
  return (
    <Loaded query={useRead('tools.list', { projectId })}>
      {({ items }) => {
        const byServer = Map.groupBy(items, ({ server }) => server);
        return (
          <>
            <Section title="Built into pi">
              <Rows items={byServer.get(null) ?? []}>{row}</Rows>
            </Section>
            {servers.map(({ name, enabled, check }) => {
              const tools = enabled ? byServer.get(name) : undefined;
              const why =
                check?.outcome === 'ok'
                  ? 'This server has no tools.'
                  : 'Its tools show here once it passes a check.';
              return (
                <Section
                  key={name}
                  title={name}
                  count={tools?.length}
                  actions={enabled && <CheckButton name={name} />}
                >
                  {enabled && check && check.outcome !== 'ok' && (
                    <Problems
                      problems={[{ level: 'error', message: check.message, hint: check.hint ?? '' }]}
                    />
                  )}
                  {tools ? (
                    <Rows items={tools}>{row}</Rows>
                  ) : (
                    <Nothing>{enabled ? why : 'This server is switched off.'}</Nothing>
                  )}
                </Section>
              );
            })}
          </>
        );
      }}
    </Loaded>
  );
}
