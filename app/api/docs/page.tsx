'use client';
// The API reference, drawn from the server's own OpenAPI document.
import { useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { useRead } from '@/app/client/queries';
import { ButtonLink } from '@/app/ui/button';
import { Input } from '@/app/ui/fields';
import { PageFrame, Section } from '@/app/ui/page-frame';
import { Loaded } from '@/app/ui/states';
import { API_PREFIX } from '@/lib/route';
import { EndpointDetails } from './endpoint';
import { endpointsOf, type OpenApi } from './openapi';

function Reference({ document }: { document: OpenApi }): ReactNode {
  const [search, setSearch] = useState('');
  const endpoints = endpointsOf(document).filter(({ method, path, summary }) =>
    `${method} ${path} ${summary}`.toLowerCase().includes(search.toLowerCase()),
  );
  return (
    <>
      <Input
        type="search"
        aria-label="Filter routes"
        placeholder="Filter routes"
        value={search}
        onChange={(event) => setSearch(event.target.value)}
      />
      {endpoints.length === 0 && <p className="text-center text-muted">No route matches.</p>}
      {[...Map.groupBy(endpoints, ({ area }) => area)].map(([area, ofArea]) => (
        <Section key={area} title={area.charAt(0).toUpperCase() + area.slice(1)}>
          <div className="card divide-y overflow-hidden">
            {ofArea.map((endpoint) => (
              <EndpointDetails key={endpoint.name} endpoint={endpoint} />
            ))}
          </div>
        </Section>
      ))}
    </>
  );
}

export default function ApiDocsPage(): ReactNode {
  return (
    <main className="flex h-dvh flex-col bg-surface">
      <PageFrame title="API reference" narrow actions={<ButtonLink href="/">Open Drover</ButtonLink>}>
        <p className="leading-6 text-muted [&_code]:text-xs [&_code]:text-ink">
          Routes are under <code>{API_PREFIX}</code> and speak JSON. Get a token from{' '}
          <code>POST /auth/login</code> and send it as <code>Authorization: Bearer TOKEN</code>. Lists are{' '}
          <code>{'{items, nextCursor}'}</code>, and errors are <code>{'{error: {code, message, hint}}'}</code>
          . Programs can read all this from{' '}
          <a href={api.url('system.openapi', {})} className="text-accent-ink underline">
            openapi.json
          </a>
          .
        </p>
        <Loaded query={useRead('system.openapi', {})}>
          {(document) => <Reference document={document as unknown as OpenApi} />}
        </Loaded>
      </PageFrame>
    </main>
  );
}
