// Starts a session at about the size its pane will have, so that its first screen needs no redraw.
import { change } from '@/app/client/changes';
import { PHONE_QUERY } from '@/app/client/device';
import { usePreferences } from '@/app/client/preferences';
import { currentTheme } from '@/app/client/theme';
import type { InputOf } from '@/lib/contracts';
import type { Session } from '@/lib/contracts/sessions';
import { LIMITS } from '@/lib/limits';
import type { Size } from '@/lib/socket-events';

/** A cell of the bundled font, in ems. */
const CELL_EM = { width: 0.6, height: 1.32 };
/** What a pane spends on padding, the scrollbar, tabs and its header. */
const FRAME_PX = { width: 24, height: 82 };

function likelySize(): Size {
  const { fontSize, sideOpen, sidePercent } = usePreferences.getState();
  const { clientWidth, clientHeight } = document.querySelector('main') ?? document.body;
  const share = sideOpen && !matchMedia(PHONE_QUERY).matches ? 1 - sidePercent / 100 : 1;
  // WebGL draws cells a whole number of device pixels wide.
  const cellWidth = Math.floor(fontSize * CELL_EM.width * devicePixelRatio) / devicePixelRatio;
  const cols = Math.floor((clientWidth * share - FRAME_PX.width) / cellWidth);
  const rows = Math.floor((clientHeight - FRAME_PX.height) / (fontSize * CELL_EM.height));
  return withinLimits({ cols, rows });
}

export function withinLimits({ cols, rows }: Size): Size {
  return {
    cols: Math.min(Math.max(cols, LIMITS.minCols), LIMITS.maxCols),
    rows: Math.min(Math.max(rows, LIMITS.minRows), LIMITS.maxRows),
  };
}

export function startSession(input: InputOf<'sessions.create'>): Promise<Session> {
  return change('sessions.create', { ...likelySize(), theme: currentTheme(), ...input });
}
