// What every part of a Files panel knows.
import { createContext, useContext } from 'react';

/** Text to select in a file that is being opened. Lines and columns count from 1. */
export interface Spot {
  line: number;
  column: number;
  length: number;
}

export interface Panel {
  workspaceId: string;
  path: string | undefined;
  canWrite: boolean;
  /** With a spot, the editor takes the focus. */
  open(path: string | undefined, spot?: Spot): void;
}

export const PanelContext = createContext<Panel | undefined>(undefined);

export function usePanel(): Panel {
  const panel = useContext(PanelContext);
  if (!panel) throw new Error('This belongs in a FilesPanel.');
  return panel;
}
