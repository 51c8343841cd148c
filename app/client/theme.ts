// The theme in force: the one chosen, or else the system's.
import { useEffect } from 'react';
import type { Theme } from '@/lib/contracts/terminal';
import { useMediaQuery } from './device';
import { usePreferences } from './preferences';
import { DARK_QUERY } from './theme-script';

export function currentTheme(): Theme {
  const { theme } = usePreferences.getState();
  if (theme !== 'system') return theme;
  return matchMedia(DARK_QUERY).matches ? 'dark' : 'light';
}

export function useTheme(): Theme {
  const chosen = usePreferences((preferences) => preferences.theme);
  const systemIsDark = useMediaQuery(DARK_QUERY);
  if (chosen !== 'system') return chosen;
  return systemIsDark ? 'dark' : 'light';
}

export function useDocumentTheme(): void {
  const theme = useTheme();
  useEffect(() => {
    // Not `theme`: during hydration that is still the server's guess, which would flash.
    document.documentElement.dataset.theme = currentTheme();
  }, [theme]);

  useEffect(() => {
    const followOtherTab = (): void => void usePreferences.persist.rehydrate();
    window.addEventListener('storage', followOtherTab);
    return () => window.removeEventListener('storage', followOtherTab);
  }, []);
}
