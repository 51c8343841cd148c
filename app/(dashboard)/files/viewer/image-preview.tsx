// An image. In an img element, an SVG can neither run scripts nor load anything.
import { ImageOff } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { api } from '@/app/client/api';
import { EmptyState } from '@/app/ui/states';
import { usePanel } from '../panel-context';
import { nameOf, shown } from '../paths';

export function ImagePreview({ path, version }: { path: string; version?: string }): ReactNode {
  const { workspaceId: id } = usePanel();
  const [size, setSize] = useState('');
  const [isBroken, setBroken] = useState(false);
  if (isBroken)
    return <EmptyState icon={ImageOff} title="This image cannot be shown" text="It may be damaged." />;
  return (
    <figure className="flex min-h-0 flex-1 flex-col items-center justify-center gap-3 bg-sunken p-4">
      <img
        src={api.url('files.image', { id, path, version })}
        alt={shown(nameOf(path))}
        onLoad={({ currentTarget: image }) => setSize(`${image.naturalWidth} × ${image.naturalHeight}`)}
        onError={() => setBroken(true)}
        className="min-h-0 bg-[repeating-conic-gradient(var(--line)_0_25%,transparent_0_50%)] bg-size-[16px_16px] object-contain"
      />
      <figcaption className="h-4 shrink-0 text-xs text-muted tabular-nums">{size}</figcaption>
    </figure>
  );
}
