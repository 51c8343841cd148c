'use client';
// What every page needs: the client's routes, the query cache, the theme, dialogs and toasts.
import { QueryClientProvider } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { usePreferences } from './client/preferences';
import { queryClient } from './client/queries';
import { useDocumentTheme } from './client/theme';
import { BAR_COLORS } from './client/theme-script';
// For its listener, which must be there before the browser offers to install.
import './install/abilities';
import type { Build } from './install/build';
import { installBuild } from './install/update';
import { DialogOutlet } from './ui/dialog';
import { Toasts } from './ui/toast';

/** Colours the browser's own bars. */
function ThemeColor(): ReactNode {
  const chosen = usePreferences(({ theme }) => theme);
  return (['light', 'dark'] as const).map((system) => (
    <meta
      key={system}
      name="theme-color"
      media={`(prefers-color-scheme: ${system})`}
      content={BAR_COLORS[chosen === 'system' ? system : chosen]}
    />
  ));
}

export function Providers({ build, children }: { build: Build; children: ReactNode }): ReactNode {
  installBuild(build);
  useDocumentTheme();
  return (
    <QueryClientProvider client={queryClient}>
      <ThemeColor />
      {children}
      <DialogOutlet />
      <Toasts />
    </QueryClientProvider>
  );
}
