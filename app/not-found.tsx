// The page for an address that leads nowhere.
import { Compass } from 'lucide-react';
import type { ReactNode } from 'react';
import { ButtonLink } from './ui/button';
import { EmptyState } from './ui/states';

export default function NotFound(): ReactNode {
  return (
    <main className="grid min-h-dvh place-items-center">
      <title>Not found · Drover</title>
      <EmptyState icon={Compass} title="There is no page here" text="Check the address, or start from Home.">
        <ButtonLink href="/">Go to Home</ButtonLink>
      </EmptyState>
    </main>
  );
}
