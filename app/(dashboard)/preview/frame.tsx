// The app itself, at a device's width, scaled down if that does not fit.
import type { ReactNode } from 'react';
import { useWidth } from '@/app/client/use-width';
import { classes } from '@/app/ui/classes';

/** Its origin is its own, so it may keep it. It cannot navigate Drover's page, and neither can its pop-ups. */
const SANDBOX =
  'allow-scripts allow-same-origin allow-forms allow-modals allow-popups allow-downloads allow-pointer-lock';

interface FrameProps {
  title: string;
  url: string;
  widthPx?: number;
  onLoad: () => void;
}

export function Frame({ title, url, widthPx, onLoad }: FrameProps): ReactNode {
  const [measure, roomPx] = useWidth();
  const scale = widthPx && roomPx ? Math.min(1, roomPx / widthPx) : 1;
  return (
    <div className={classes('flex min-h-0 flex-1 flex-col bg-canvas', !!widthPx && 'px-3 pt-3')}>
      <div ref={measure} className="flex min-h-0 flex-1 justify-center">
        <div
          style={{ width: widthPx ? widthPx * scale : '100%' }}
          className={classes('relative overflow-clip', !!widthPx && 'rounded-md ring ring-line-strong')}
        >
          <iframe
            title={title}
            src={url}
            sandbox={SANDBOX}
            allow="clipboard-write; fullscreen"
            onLoad={onLoad}
            style={{ width: widthPx ?? '100%', height: `${100 / scale}%`, scale }}
            // A page with no colours expects white behind it. A frame would take the pointer from a divider's drag.
            className="absolute top-0 left-0 origin-top-left bg-white scheme-light [body:has([data-separator=active])_&]:pointer-events-none"
          />
        </div>
      </div>
      {widthPx && (
        <p className="py-1.5 text-center text-xs text-muted tabular-nums">
          {widthPx} px{scale < 1 && `, at ${Math.round(scale * 100)}%`}
        </p>
      )}
    </div>
  );
}
