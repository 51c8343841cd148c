// Ties a terminal's life, theme, font size and focus to a React component.
import { useEffect, useEffectEvent, useState, type RefObject } from 'react';
import { isTouch } from '@/app/client/device';
import { useCan } from '@/app/client/permissions';
import { usePreferences } from '@/app/client/preferences';
import { useAgent } from '@/app/client/queries';
import { useTheme } from '@/app/client/theme';
import { attempt } from '@/app/ui/toast';
import { loadFont, xtermTheme } from './emulator';
import { openTerminal, type TerminalHandle } from './open-terminal';
import { INITIAL_STATE, type TerminalState } from './terminal-state';

/** A session that starts or ends must not pull the keys away from these. */
const KEEPS_FOCUS =
  '[role=dialog], [role=menu], [role=search], aside :is(input, textarea, [contenteditable])';

export interface PaneTerminal {
  /** Undefined until the font is there. */
  handle?: TerminalHandle;
  state: TerminalState;
  mayType: boolean;
  searching: boolean;
  setSearching: (searching: boolean) => void;
  /** Its text is shown wrapped to the pane, in place of the grid. */
  wrapped: boolean;
  setWrapped: (wrapped: boolean) => void;
}

/** What a terminal is attached to: a session, or the log of a service. */
export interface TerminalSource {
  id: string;
  agent: string | null;
  nodeId?: string;
  running: boolean;
  /** Where a session's own sharing decides. Otherwise the project does. */
  mayType?: boolean;
  /** Only a session has a place for uploads. */
  takesFiles: boolean;
}

export function useTerminal(
  container: RefObject<HTMLElement | null>,
  { id: sessionId, agent: agentId, nodeId, running, mayType: given, takesFiles }: TerminalSource,
  active: boolean,
): PaneTerminal {
  const [handle, setHandle] = useState<TerminalHandle>();
  const [state, onState] = useState(INITIAL_STATE);
  const [searching, setSearching] = useState(false);
  const [wrapped, setWrapped] = useState(false);
  const theme = useTheme();
  const fontSize = usePreferences((preferences) => preferences.fontSize);
  const agent = useAgent(agentId, nodeId);
  const shiftEnter = useEffectEvent(() => agent?.shiftEnter ?? '\n');
  const worksHere = useCan()('sessions:write');
  const mayType = given ?? worksHere;

  useEffect(() => {
    const life = new AbortController();
    async function open(): Promise<void> {
      await loadFont();
      if (life.signal.aborted || !container.current) return;
      setHandle(
        openTerminal({
          sessionId,
          takesFiles,
          container: container.current,
          shiftEnter: () => shiftEnter(),
          onState,
          signal: life.signal,
        }),
      );
    }
    attempt(open());
    return () => life.abort();
  }, [container, sessionId, takesFiles]);

  useEffect(() => {
    if (handle) handle.emulator.options.theme = xtermTheme(theme);
  }, [handle, theme]);

  useEffect(() => handle?.setFontSize(fontSize), [handle, fontSize]);

  useEffect(() => {
    // A tap must not raise a keyboard that can type nothing.
    if (handle) handle.emulator.options.disableStdin = !mayType || (isTouch() && !running);
  }, [handle, mayType, running]);

  useEffect(() => {
    // On a phone the focus would raise the keyboard over what the person came to read.
    if (!active || isTouch()) return;
    const busyElsewhere = document.activeElement?.closest(KEEPS_FOCUS);
    if (!busyElsewhere) handle?.emulator.focus();
  }, [handle, active, running]);

  return { handle, state, mayType, searching, setSearching, wrapped, setWrapped };
}
