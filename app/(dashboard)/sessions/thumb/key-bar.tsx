// The keys that a phone's keyboard lacks. Each row is seven keys of 44 px at the narrowest.
import {
  ArrowDown,
  ArrowLeft,
  ArrowRight,
  ArrowUp,
  ChevronsDown,
  ChevronsUp,
  CornerDownLeft,
  Delete,
  Space,
} from 'lucide-react';
import { useEffect, useRef, type ComponentProps, type ReactNode } from 'react';
import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import type { Keypad } from '../terminal/touch/keypad';
import type { Modifiers } from '../terminal/touch/keys';

const REPEAT = { afterMs: 400, everyMs: 60 };
const DIGITS = [...'1234567890'];

const useExpanded = create(persist(() => ({ expanded: false }), { name: 'drover-key-bar' }));

interface KeyProps extends ComponentProps<'button'> {
  label?: string;
}

function Key({ label, children, ...rest }: KeyProps): ReactNode {
  return (
    <button
      type="button"
      aria-label={label}
      className="group h-11 min-w-11 flex-1 touch-manipulation px-0.5 py-1 font-medium select-none"
      {...rest}
    >
      <span className="flex h-full items-center justify-center rounded-md border bg-raised shadow-card group-active:bg-line group-aria-pressed:border-accent group-aria-pressed:bg-accent group-aria-pressed:text-white">
        {children}
      </span>
    </button>
  );
}

function RepeatingKey({ press, ...rest }: KeyProps & { press: () => void }): ReactNode {
  const timer = useRef<number>(undefined);
  const repeated = useRef(false);
  const stop = (): void => window.clearTimeout(timer.current);
  useEffect(() => stop, []);

  function repeatIn(ms: number): void {
    stop();
    timer.current = window.setTimeout(() => {
      repeated.current = true;
      press();
      repeatIn(REPEAT.everyMs);
    }, ms);
  }

  function hold(): void {
    repeated.current = false;
    repeatIn(REPEAT.afterMs);
  }

  return (
    <Key
      onPointerDown={hold}
      onPointerUp={stop}
      onPointerLeave={stop}
      onPointerCancel={stop}
      onContextMenu={(event) => event.preventDefault()}
      // A click from a keyboard or a screen reader has no press before it, and no `detail`.
      onClick={({ detail }) => (!repeated.current || detail === 0) && press()}
      {...rest}
    />
  );
}

export function KeyBar({ keypad, held }: { keypad?: Keypad; held: Modifiers }): ReactNode {
  const { expanded } = useExpanded();
  const key = (face: ReactNode, data: string, label?: string): ReactNode => (
    <Key key={data} label={label} onClick={() => keypad?.press(data)}>
      {face}
    </Key>
  );
  const arrow = (face: ReactNode, label: string, which: Parameters<Keypad['pressArrow']>[0]): ReactNode => (
    <RepeatingKey label={label} press={() => keypad?.pressArrow(which)}>
      {face}
    </RepeatingKey>
  );
  const modifier = (face: string, which: keyof Modifiers): ReactNode => (
    <Key aria-pressed={held[which]} onClick={() => keypad?.toggle(which)}>
      {face}
    </Key>
  );
  return (
    <div role="group" aria-label="Keys" className="shrink-0 border-t px-1 pt-0.5">
      {expanded && (
        <>
          {/* The last key that fits is cut, which shows that the row scrolls. */}
          <div className="flex overflow-x-auto overscroll-contain [scrollbar-width:none] *:min-w-[min(15.4%,4rem)]">
            {DIGITS.map((digit) => key(digit, digit))}
          </div>
          <div className="flex">
            {key('^C', '\x03', 'Ctrl+C')}
            {key('⇧Tab', '\x1b[Z', 'Shift+Tab')}
            {modifier('Alt', 'alt')}
            {arrow(<ArrowLeft />, 'Left', 'left')}
            {arrow(<ArrowRight />, 'Right', 'right')}
            <RepeatingKey label="Backspace" press={() => keypad?.press('\x7f')}>
              <Delete />
            </RepeatingKey>
            {key(<Space />, ' ', 'Space')}
          </div>
        </>
      )}
      <div className="flex">
        {key('Esc', '\x1b')}
        {key('Tab', '\t')}
        {modifier('Ctrl', 'ctrl')}
        {arrow(<ArrowUp />, 'Up', 'up')}
        {arrow(<ArrowDown />, 'Down', 'down')}
        {key(<CornerDownLeft />, '\r', 'Enter')}
        <Key
          label="More keys"
          aria-expanded={expanded}
          onClick={() => useExpanded.setState({ expanded: !expanded })}
        >
          {expanded ? <ChevronsDown className="text-muted" /> : <ChevronsUp className="text-muted" />}
        </Key>
      </div>
    </div>
  );
}
