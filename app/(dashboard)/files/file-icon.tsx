// An icon for a kind of file.
import {
  File,
  FileArchive,
  FileBraces,
  FileCode,
  FileCog,
  FileImage,
  FileText,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { extensionOf, imageTypeOf } from '@/lib/file-types';

const KINDS: [LucideIcon, RegExp][] = [
  [FileCode, /^([cm]?[jt]sx?|py|rb|go|rs|java|kt|swift|c|cc|cpp|h|cs|php|sh|sql|html|s?css|vue|svelte)$/],
  [FileBraces, /^json[cl5]?$/],
  [FileCog, /^(toml|ya?ml|ini|env|lock|conf|\w+ignore|\w+rc)$/],
  [FileText, /^(mdx?|markdown|txt|rst|log|csv|pdf)$/],
  [FileArchive, /^(zip|tar|t?gz|xz|7z)$/],
];

export function FileIcon({ path }: { path: string }): ReactNode {
  const extension = extensionOf(path);
  const Icon = imageTypeOf(path) ? FileImage : (KINDS.find(([, kind]) => kind.test(extension))?.[0] ?? File);
  return <Icon className="text-muted" />;
}
