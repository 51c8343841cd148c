'use client';
// Form controls. Selects are the browser's own, which phones show best.
import { ChevronDown, type LucideIcon } from 'lucide-react';
import { useId, type ComponentProps, type ReactNode } from 'react';
import { classes } from './classes';

export const CONTROL = 'h-control min-w-0 rounded-md border border-line-strong bg-raised disabled:opacity-50';

export function Input({ className, ...rest }: ComponentProps<'input'>): ReactNode {
  return (
    <input
      autoComplete="off"
      autoCapitalize="off"
      spellCheck={false}
      className={classes(CONTROL, 'px-2.5', className)}
      {...rest}
    />
  );
}

interface FieldProps extends ComponentProps<'input'> {
  label: string;
  help?: string;
}

interface LabelledProps {
  label: string;
  help?: string;
  children: (link: { id: string; 'aria-describedby'?: string }) => ReactNode;
}

/** A label above a control, and help below it. */
export function Labelled({ label, help, children }: LabelledProps): ReactNode {
  const id = useId();
  return (
    <div className="grid grid-cols-1 content-start gap-1.5">
      <label htmlFor={id} className="font-medium">
        {label}
      </label>
      {children({ id, 'aria-describedby': help && `${id}-help` })}
      {help && (
        <p id={`${id}-help`} className="text-xs wrap-anywhere text-muted">
          {help}
        </p>
      )}
    </div>
  );
}

export function Field({ label, help, ...rest }: FieldProps): ReactNode {
  return (
    <Labelled label={label} help={help}>
      {(link) => <Input {...link} {...rest} />}
    </Labelled>
  );
}

interface SelectProps extends Omit<ComponentProps<'select'>, 'onChange'> {
  label: string;
  icon?: LucideIcon;
  onChange: (value: string) => void;
}

export function Select({ label, icon: Icon, onChange, className, ...rest }: SelectProps): ReactNode {
  return (
    <span className={classes('relative inline-flex min-w-0 items-center', className)}>
      {Icon && <Icon className="pointer-events-none absolute left-2.5 text-muted" />}
      <select
        aria-label={label}
        onChange={(event) => onChange(event.target.value)}
        className={classes(
          CONTROL,
          'field-sizing-content w-full appearance-none truncate pr-7',
          Icon ? 'pl-8' : 'pl-2.5',
        )}
        {...rest}
      />
      <ChevronDown className="pointer-events-none absolute right-2 size-3.5 text-muted" />
    </span>
  );
}

interface SwitchProps {
  label: string;
  /** What is switched, if the label tells only its state. */
  name?: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}

export function Switch({ label, name, checked, onChange }: SwitchProps): ReactNode {
  return (
    <button
      type="button"
      role="switch"
      aria-label={name}
      aria-checked={checked}
      onClick={() => onChange(!checked)}
      className="group inline-flex h-control shrink-0 items-center gap-2 rounded-md px-1.5 text-muted aria-checked:text-ink"
    >
      <span className="h-4 w-7 rounded-full bg-line-strong p-0.5 transition-colors group-aria-checked:bg-accent">
        <span className="block size-3 rounded-full bg-white shadow-card transition-transform group-aria-checked:translate-x-3" />
      </span>
      {label}
    </button>
  );
}

interface ChoiceProps<Value> {
  label: string;
  value: Value;
  options: readonly { value: Value; label: string; icon?: LucideIcon }[];
  onChange: (value: Value) => void;
}

/** One of a few options, side by side. */
export function Choice<Value extends string>({
  label,
  value,
  options,
  onChange,
}: ChoiceProps<Value>): ReactNode {
  const name = useId();
  return (
    <div role="radiogroup" aria-label={label} className="flex rounded-lg border bg-sunken p-0.5">
      {options.map(({ icon: Icon, ...option }) => (
        <label
          key={option.value}
          className="relative flex h-control flex-1 items-center justify-center gap-1.5 rounded-md px-3 max-[22rem]:px-1.5 font-medium whitespace-nowrap text-muted outline-accent-ink hover:text-ink has-checked:bg-raised has-checked:text-ink has-checked:ring has-checked:ring-line-strong has-focus-visible:outline-2"
        >
          <input
            type="radio"
            name={name}
            checked={option.value === value}
            onChange={() => onChange(option.value)}
            className="absolute inset-0 size-full opacity-0"
          />
          {Icon && <Icon />}
          {option.label}
        </label>
      ))}
    </div>
  );
}
