import type { LucideIcon } from 'lucide-react';
import type { ComponentProps } from 'react';

export function IconButton({
  label,
  icon: Icon,
  ...rest
}: { label: string; icon: LucideIcon } & ComponentProps<'button'>) {
  return (
    <button type="button" className="icon" aria-label={label} title={label} {...rest}>
      <Icon size={17} aria-hidden />
    </button>
  );
}

export function ToolButton({
  icon: Icon,
  children,
  ...rest
}: { icon: LucideIcon } & ComponentProps<'button'>) {
  return (
    <button type="button" className="quiet tool" {...rest}>
      <Icon size={16} aria-hidden /> {children}
    </button>
  );
}
