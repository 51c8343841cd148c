// Drover's mark: a prompt that drives a herd. public/icon.svg is the same drawing.
import type { ReactNode } from 'react';

export function Logo({ className }: { className: string }): ReactNode {
  return (
    <svg viewBox="0 0 32 32" aria-hidden className={className}>
      <rect width="32" height="32" rx="8" fill="#5457e0" />
      <path
        d="m8 10 6 6-6 6"
        fill="none"
        stroke="#fff"
        strokeWidth="3"
        strokeLinecap="round"
        strokeLinejoin="round"
      />
      <g fill="#fff">
        <circle cx="19" cy="10.5" r="2" />
        <circle cx="23.5" cy="16" r="2" />
        <circle cx="19" cy="21.5" r="2" />
      </g>
    </svg>
  );
}
