'use client';
// The tab's title, led by the number of things that need the user.
import type { ReactNode } from 'react';
import { create } from 'zustand';

export const useTitleCount = create<number>(() => 0);

export function PageTitle({ title }: { title: string }): ReactNode {
  const count = useTitleCount();
  return <title>{`${count > 0 ? `(${count}) ` : ''}${title} · Drover`}</title>;
}
