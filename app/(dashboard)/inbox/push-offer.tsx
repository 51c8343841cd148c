// Offers push once. On iOS the installed app is the first place where it can be switched on.
import { BellRing } from 'lucide-react';
import type { ReactNode } from 'react';
import { usePushObstacle } from '@/app/install/abilities';
import { switchPushOn } from '@/app/install/push';
import { usePushWish } from '@/app/install/push-wish';
import { Button } from '@/app/ui/button';
import { Note } from '@/app/ui/states';
import { attempt } from '@/app/ui/toast';

export function PushOffer(): ReactNode {
  const isUndecided = usePushWish(({ wish }) => wish === null);
  if (usePushObstacle() !== null || !isUndecided) return null;
  const actions = (
    <>
      <Button variant="primary" onClick={() => attempt(switchPushOn())}>
        Switch on
      </Button>
      <Button variant="ghost" onClick={() => usePushWish.setState({ wish: 'off' })}>
        No thanks
      </Button>
    </>
  );
  return (
    <Note icon={BellRing} actions={actions}>
      Get a notification on this device when something needs you.
    </Note>
  );
}
