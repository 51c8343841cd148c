'use client';
// What every page needs: the client's routes, the query cache, the theme, dialogs and toasts.
import { QueryClientProvider } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { RouteTable } from '@/lib/contracts';
import { installRoutes } from './client/api';
import { queryClient } from './client/queries';
import { useDocumentTheme } from './client/theme';
import { DialogOutlet } from './ui/dialog';
import { Toasts } from './ui/toast';

export function Providers({ routes, children }: { routes: RouteTable; children: ReactNode }): ReactNode {
  installRoutes(routes);
  useDocumentTheme();
  return (
    <QueryClientProvider client={queryClient}>
      {children}
      <DialogOutlet />
      <Toasts />
    </QueryClientProvider>
  );
}
