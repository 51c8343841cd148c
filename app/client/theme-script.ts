// Sets the theme before the first paint. Apart from theme.ts, because a server component imports it.

export const PREFERENCES_KEY = 'drover.preferences';
export const DARK_QUERY = '(prefers-color-scheme: dark)';
/** `--surface` of globals.css. */
export const BAR_COLORS = { light: '#ffffff', dark: '#101114' };

export const THEME_SCRIPT = `{
  let theme;
  try { theme = JSON.parse(localStorage.getItem('${PREFERENCES_KEY}')).state.theme } catch { theme = 'system' }
  if (theme !== 'light' && theme !== 'dark') theme = matchMedia('${DARK_QUERY}').matches ? 'dark' : 'light';
  document.documentElement.dataset.theme = theme;
}`;
