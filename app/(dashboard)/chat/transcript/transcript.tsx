// The scrolling conversation. It reads more as the reader nears either end of what it has.
import { ArrowDown, LoaderCircle } from 'lucide-react';
import { useEffect, useLayoutEffect, useRef, type ReactNode, type RefObject } from 'react';
import { Button } from '@/app/ui/button';
import { useFollowing, useOpenChat } from '../state/context';
import { type Arrangement, isMessage } from '../state/rows';
import type { Direction } from '../state/thread';
import { keepPlace } from './keep-place';
import { rowOf } from './message-row';
import { TurnLine } from './turn-line';

/** About a screen ahead of the reader. */
const AHEAD = '600px 0px';

function More({
  direction,
  scroller,
}: {
  direction: Direction;
  scroller: RefObject<HTMLElement | null>;
}): ReactNode {
  const { follower } = useOpenChat();
  const cursor = useFollowing(({ thread }) => thread?.[direction]);
  const reading = useFollowing((state) => state.reading);
  const mark = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!mark.current || reading) return;
    const observer = new IntersectionObserver(
      (entries) => entries.at(-1)?.isIntersecting && follower.more(direction),
      { root: scroller.current, rootMargin: AHEAD },
    );
    observer.observe(mark.current);
    return () => observer.disconnect();
  }, [cursor, reading, direction, follower, scroller]);
  return (
    cursor && (
      <div ref={mark} className="flex h-8 items-center justify-center gap-2 text-xs text-muted">
        {reading && <LoaderCircle className="size-3.5 animate-spin" />}
        {direction === 'older' ? 'Earlier messages' : 'Later messages'}
      </div>
    )
  );
}

interface TranscriptProps {
  arrangement: Arrangement;
  waiting: boolean;
  /** What follows the last message. */
  children: ReactNode;
}

export function Transcript({ arrangement, waiting, children }: TranscriptProps): ReactNode {
  const { follower } = useOpenChat();
  const scroller = useRef<HTMLDivElement>(null);
  const list = useRef<HTMLDivElement>(null);
  const openings = useFollowing((state) => state.openings);
  const sought = useFollowing(({ place }) => place?.order);
  const atEnd = useFollowing((state) => state.atEnd);
  const isLive = useFollowing(({ thread, place }) => thread?.newer === null && !place?.turnId);

  useLayoutEffect(() => {
    if (scroller.current && list.current) return keepPlace(scroller.current, list.current, follower.store);
  }, [follower, openings]);

  return (
    <div className="relative flex min-h-0 flex-1 flex-col">
      <div
        ref={scroller}
        role="log"
        aria-label="Conversation"
        // Every token would be read out.
        aria-live="off"
        tabIndex={0}
        className="min-h-0 flex-1 overflow-y-auto overscroll-contain [overflow-anchor:none] -outline-offset-2"
      >
        <div
          ref={list}
          className="relative mx-auto flex min-h-full max-w-3xl flex-col gap-3 px-4 pt-3 pb-5 text-[14px] leading-[1.6] max-md:text-[15px] @2xl:px-6"
        >
          <More direction="older" scroller={scroller} />
          {arrangement.rows.map((row) =>
            isMessage(row) ? (
              rowOf(row, arrangement, sought)
            ) : (
              <TurnLine
                key={`turn ${row.id}`}
                turn={row}
                prompt={arrangement.prompts.get(row.id)}
                untold={arrangement.untold.has(row.id)}
                isLastError={arrangement.lastErrorId === row.id}
              />
            ),
          )}
          <More direction="newer" scroller={scroller} />
          {isLive && children}
        </div>
      </div>
      {!atEnd && (
        <Button
          icon={ArrowDown}
          onClick={() => follower.open()}
          className="absolute bottom-3 left-1/2 -translate-x-1/2 rounded-full! shadow-float! hover:bg-raised!"
        >
          {waiting ? <span className="text-attention">Needs your answer</span> : 'Latest'}
        </Button>
      )}
    </div>
  );
}
