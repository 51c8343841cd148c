// The widths at which a preview can be shown.
import { Monitor, MoveHorizontal, Smartphone, Tablet, type LucideIcon } from 'lucide-react';

export type Device = 'fit' | 'phone' | 'tablet' | 'desktop';

export const DEVICES: { device: Device; title: string; icon: LucideIcon; widthPx?: number }[] = [
  { device: 'fit', title: 'Fit the panel', icon: MoveHorizontal },
  { device: 'phone', title: 'Phone width', icon: Smartphone, widthPx: 390 },
  { device: 'tablet', title: 'Tablet width', icon: Tablet, widthPx: 820 },
  { device: 'desktop', title: 'Desktop width', icon: Monitor, widthPx: 1280 },
];
