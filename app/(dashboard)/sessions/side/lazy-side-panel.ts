// The side panel's code loads when it is first opened.
import dynamic from 'next/dynamic';

export const SidePanel = dynamic(async () => (await import('./side-panel')).SidePanel, { ssr: false });
