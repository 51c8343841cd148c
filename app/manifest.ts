// The web app manifest, at /manifest.webmanifest. `npm run icons` makes the icons.
import type { MetadataRoute } from 'next';
import { BAR_COLORS } from './client/theme-script';

export default function manifest(): MetadataRoute.Manifest {
  return {
    id: '/',
    name: 'Drover',
    short_name: 'Drover',
    description: 'Run coding agents side by side, and answer them from anywhere.',
    start_url: '/',
    scope: '/',
    display: 'standalone',
    background_color: BAR_COLORS.dark,
    theme_color: BAR_COLORS.dark,
    icons: [192, 512].flatMap((size) => {
      const shared = { sizes: `${size}x${size}`, type: 'image/png' };
      return [
        { ...shared, src: `/icon-${size}.png`, purpose: 'any' as const },
        { ...shared, src: `/icon-maskable-${size}.png`, purpose: 'maskable' as const },
      ];
    }),
    shortcuts: [{ name: 'Inbox', url: '/inbox' }],
  };
}
