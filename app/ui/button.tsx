// Buttons, and links that look like them.
import { LoaderCircle, type LucideIcon } from 'lucide-react';
import Link from 'next/link';
import type { ComponentProps, ReactNode } from 'react';
import { classes } from './classes';

const BASE =
  'inline-flex h-control shrink-0 items-center justify-center gap-1.5 rounded-md font-medium whitespace-nowrap transition-colors select-none disabled:pointer-events-none disabled:opacity-50';

const VARIANTS = {
  primary: 'bg-accent text-white shadow-card hover:brightness-110 focus-visible:outline-offset-2',
  secondary: 'border border-line-strong bg-raised shadow-card hover:bg-hover',
  ghost:
    'text-muted hover:bg-hover hover:text-ink aria-expanded:bg-hover aria-pressed:bg-hover aria-pressed:text-accent-ink',
  danger: 'bg-red-700 text-white shadow-card hover:brightness-110 focus-visible:outline-offset-2',
};

interface ButtonProps extends ComponentProps<'button'> {
  variant?: keyof typeof VARIANTS;
  icon?: LucideIcon;
  busy?: boolean;
}

export function Button({
  variant = 'secondary',
  icon: Icon,
  busy,
  disabled,
  className,
  children,
  ...rest
}: ButtonProps): ReactNode {
  return (
    <button
      type="button"
      disabled={disabled || busy}
      className={classes(BASE, VARIANTS[variant], 'px-3', className)}
      {...rest}
    >
      {busy ? <LoaderCircle className="animate-spin" /> : Icon && <Icon />}
      {children}
    </button>
  );
}

interface IconButtonProps extends ComponentProps<'button'> {
  icon: LucideIcon;
  label: string;
}

export function IconButton({ icon: Icon, label, className, ...rest }: IconButtonProps): ReactNode {
  return (
    <button
      type="button"
      aria-label={label}
      title={label}
      className={classes(BASE, VARIANTS.ghost, 'w-control', className)}
      {...rest}
    >
      <Icon />
    </button>
  );
}

export function ButtonLink({ className, ...rest }: ComponentProps<typeof Link>): ReactNode {
  return <Link prefetch={false} className={classes(BASE, VARIANTS.secondary, 'px-3', className)} {...rest} />;
}
