// Going to a session. From one session to another only the address changes, so the other panes stay.
import Link from 'next/link';
import { useRouter } from 'next/navigation';
import { useCallback, type ComponentProps, type ReactNode } from 'react';

export function sessionIdIn(pathname: string): string | undefined {
  return /^\/sessions\/([^/]+)$/.exec(pathname)?.[1];
}

export function useOpenSession(): (id: string) => void {
  const router = useRouter();
  return useCallback(
    (id) => {
      const current = sessionIdIn(location.pathname);
      if (!current) router.push(`/sessions/${id}`);
      else if (current !== id) history.pushState(null, '', `/sessions/${id}`);
    },
    [router],
  );
}

export function SessionLink({ id, ...rest }: Omit<ComponentProps<'a'>, 'href'> & { id: string }): ReactNode {
  const openSession = useOpenSession();
  return (
    <Link
      {...rest}
      href={`/sessions/${id}`}
      prefetch={false}
      onNavigate={(event) => {
        event.preventDefault();
        openSession(id);
      }}
    />
  );
}
