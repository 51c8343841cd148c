// Markdown from a workspace, which is untrusted: its HTML stays text, and it loads nothing from elsewhere.
import { FileText, ImageOff } from 'lucide-react';
import { createContext, memo, useContext, type ComponentProps, type MouseEvent, type ReactNode } from 'react';
import ReactMarkdown, { type Components } from 'react-markdown';
import remarkGfm from 'remark-gfm';
import { api } from '@/app/client/api';
import { EmptyState } from '@/app/ui/states';
import { imageTypeOf } from '@/lib/file-types';
import { usePanel } from '../panel-context';
import { linkedPath } from '../paths';
import { excessOf } from './markdown-limits';
import './markdown.css';

const DocumentPath = createContext('');

function scrollToHeading({ currentTarget }: MouseEvent, href: string): void {
  const slug = (text: string): string =>
    text
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-');
  const targets = currentTarget.closest('article')?.querySelectorAll('h1, h2, h3, h4, h5, h6, [id]') ?? [];
  [...targets]
    .find(({ id, textContent }) => href === `#${encodeURI(id || slug(textContent))}`)
    ?.scrollIntoView();
}

function Link({ href = '', children }: ComponentProps<'a'>): ReactNode {
  const { open, workspaceId } = usePanel();
  const path = linkedPath(useContext(DocumentPath), href);
  if (/^(https?|mailto):/i.test(href)) {
    return (
      <a href={href} title={href} target="_blank" rel="noreferrer">
        {children}
      </a>
    );
  }
  if (!path && !href.startsWith('#')) return children;

  function follow(event: MouseEvent): void {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    if (path) open(path);
    else scrollToHeading(event, href);
  }
  return (
    <a
      href={path ? `/workspaces/${workspaceId}/files?path=${encodeURIComponent(path)}` : href}
      onClick={follow}
    >
      {children}
    </a>
  );
}

function Image({ src, alt = '' }: ComponentProps<'img'>): ReactNode {
  const { workspaceId: id } = usePanel();
  const path = linkedPath(useContext(DocumentPath), String(src ?? ''));
  if (path && imageTypeOf(path))
    return <img src={api.url('files.image', { id, path })} alt={alt} loading="lazy" />;
  return (
    <span
      title="Only images in the workspace are loaded"
      className="inline-flex items-center gap-1.5 rounded border px-1.5 align-middle text-xs leading-5 text-muted"
    >
      <ImageOff className="size-3.5" />
      {alt || 'Image'}
    </span>
  );
}

const COMPONENTS: Components = {
  a: Link,
  img: Image,
  input: ({ checked }) => <input type="checkbox" checked={checked} disabled aria-label="Done" />,
  // What scrolls must be in reach of the keyboard.
  pre: ({ children }) => <pre tabIndex={0}>{children}</pre>,
  table: ({ children }) => <table tabIndex={0}>{children}</table>,
};

export const Markdown = memo(function Markdown({ path, text }: { path: string; text: string }): ReactNode {
  const excess = excessOf(text);
  if (excess) {
    return (
      <EmptyState
        icon={FileText}
        title={`This file is too ${excess} to preview`}
        text="Choose Edit to read it."
      />
    );
  }
  return (
    <div tabIndex={0} className="relative min-h-0 flex-1 overflow-y-auto">
      <article className="file-markdown mx-auto max-w-3xl p-4 @2xl/files:p-8">
        <DocumentPath value={path}>
          <ReactMarkdown remarkPlugins={[remarkGfm]} components={COMPONENTS}>
            {/* Front matter would otherwise read as a heading. */}
            {text.replace(/^---\n(\w+:.*?\n)---\n/s, '````\n$1````\n')}
          </ReactMarkdown>
        </DocumentPath>
      </article>
    </div>
  );
});
