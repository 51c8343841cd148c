// The top-level pages, for the sidebar, the tab bar and the palette.
import { Activity, EthernetPort, Folder, House, Inbox, Settings } from 'lucide-react';

export const PLACES = [
  { href: '/', title: 'Home', icon: House },
  { href: '/inbox', title: 'Inbox', icon: Inbox },
  { href: '/projects', title: 'Projects', icon: Folder },
  { href: '/ports', title: 'Ports', icon: EthernetPort },
  { href: '/activity', title: 'Activity', icon: Activity },
  { href: '/settings', title: 'Settings', icon: Settings },
];
