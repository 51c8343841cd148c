// Whether the editor wraps long lines. Until someone chooses, it does on a phone.
import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import { PHONE_QUERY, useMediaQuery } from '@/app/client/device';

const useChoice = create<{ wrap?: boolean }>()(persist(() => ({}), { name: 'drover.editor' }));

export function useWrap(): boolean {
  const isPhone = useMediaQuery(PHONE_QUERY);
  return useChoice(({ wrap }) => wrap) ?? isPhone;
}

export function toggleWrap(): void {
  useChoice.setState(({ wrap = matchMedia(PHONE_QUERY).matches }) => ({ wrap: !wrap }));
}
