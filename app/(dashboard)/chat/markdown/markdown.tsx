// A model's Markdown, which is untrusted: its HTML stays text, it loads nothing, and it links only to the web and mail.
import { Copy, Image as ImageIcon } from 'lucide-react';
import { Fragment, memo, useDeferredValue, type ComponentProps, type ReactNode } from 'react';
import ReactMarkdown, { type Components, type ExtraProps } from 'react-markdown';
import remarkGfm from 'remark-gfm';
import { IconButton } from '@/app/ui/button';
import { classes } from '@/app/ui/classes';
import { copyAndTell } from '@/app/ui/text';
import { excessOf } from '../../files/viewer/markdown-limits';
import { blocksOf } from './blocks';
import { Coloured, useColours } from './colours';
import '../../files/viewer/markdown.css';
import './markdown.css';

const PLUGINS = [remarkGfm];

function Link({ href = '', children }: ComponentProps<'a'>): ReactNode {
  if (!/^(https?:\/\/|mailto:)/i.test(href)) return children;
  return (
    <a href={href} title={href} target="_blank" rel="noreferrer">
      {children}
    </a>
  );
}

/** Loading it would tell its host whatever the model put in the address. */
function Image({ src, alt }: ComponentProps<'img'>): ReactNode {
  const href = typeof src === 'string' && /^https?:\/\//i.test(src) ? src : '';
  const host = URL.canParse(href) ? new URL(href).host : '';
  return (
    <Link href={href}>
      <ImageIcon className="mr-1 inline size-3.5 align-[-2px]" />
      {alt || 'Image'}
      {host && ` (${host})`}
    </Link>
  );
}

function CodeBlock({ node }: ExtraProps): ReactNode {
  const element = node?.children.find((child) => child.type === 'element');
  const text = element?.children.find((child) => child.type === 'text');
  const code = text?.value.replace(/\n$/, '') ?? '';
  const language = String(element?.properties.className ?? '').replace(/^language-/, '');
  const colours = useColours(language, code);
  return (
    <div className="code-block my-3 overflow-hidden rounded-lg border bg-sunken">
      <div className="flex items-center justify-between border-b pl-3 text-xs text-muted">
        <span className="truncate">{language || 'text'}</span>
        <IconButton
          icon={Copy}
          label="Copy the code"
          onClick={() => copyAndTell(code)}
          className="*:size-3.5"
        />
      </div>
      <pre tabIndex={0}>
        <code>
          {colours
            ? code.split('\n').map((line, index) => (
                <Fragment key={index}>
                  {index > 0 && '\n'}
                  <Coloured text={line} tokens={colours(index + 1)} />
                </Fragment>
              ))
            : code}
        </code>
      </pre>
    </div>
  );
}

const COMPONENTS: Components = {
  a: Link,
  img: Image,
  pre: CodeBlock,
  input: ({ checked }) => (
    <span role="img" aria-label={checked ? 'Done' : 'To do'} className="mr-0.5 -ml-5 inline-block w-4">
      {checked ? '☑' : '☐'}
    </span>
  ),
  // What scrolls must be in reach of the keyboard.
  table: ({ children }) => <table tabIndex={0}>{children}</table>,
};

const Block = memo(function Block({ text }: { text: string }): ReactNode {
  if (excessOf(text)) return <p className="whitespace-pre-wrap">{text}</p>;
  return (
    <ReactMarkdown remarkPlugins={PLUGINS} components={COMPONENTS}>
      {text}
    </ReactMarkdown>
  );
});

const Blocks = memo(function Blocks({ text }: { text: string }): ReactNode {
  return blocksOf(text).map((block, index) => <Block key={index} text={block} />);
});

export function Markdown({ text, className }: { text: string; className?: string }): ReactNode {
  // When tokens come faster than they can be drawn, some drawings are left out.
  const drawn = useDeferredValue(text);
  return (
    <div className={classes('file-markdown chat-markdown', className)}>
      <Blocks text={drawn} />
    </div>
  );
}
