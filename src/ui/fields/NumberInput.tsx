import { useEffect, useEffectEvent, useState } from 'react';
import { digits, parseTyped } from '../../text/format.ts';

export interface NumberProps {
  label: string;
  value: number | undefined;
  min: number;
  max: number;
  whole?: boolean;
  unit?: string;
  disabled?: boolean;
  onChange(value: number): void;
  /** Makes an empty field valid. */
  onClear?(): void;
  placeholder?: string;
}

/** Takes its value on Enter or on leaving, and drops it on Esc. A bad one stays in view, with the range. */
export function NumberInput({
  label,
  value,
  min,
  max,
  whole,
  unit,
  disabled,
  onChange,
  onClear,
  placeholder,
}: NumberProps) {
  const [draft, setDraft] = useState<{ text: string; over: number | undefined; isBad?: boolean }>();
  // A value that arrives from elsewhere, such as the slider, replaces the draft.
  const typed = draft && draft.over === value ? draft : undefined;
  const commit = () => {
    if (!typed) return;
    const text = typed.text.trim();
    const number = parseTyped(text);
    const isGood = number >= min && number <= max && (!whole || Number.isInteger(number));
    if (isGood) onChange(number);
    else if (!text) onClear?.();
    setDraft(isGood || !text ? undefined : { ...typed, isBad: true });
  };
  // A refused value may become a good one, when another field moves its limits.
  const retry = useEffectEvent(() => typed?.isBad && commit());
  // biome-ignore lint/correctness/useExhaustiveDependencies: the limits are what it waits for
  useEffect(() => void retry(), [min, max]);
  return (
    <span className="number">
      <input
        aria-label={label}
        aria-invalid={typed?.isBad}
        inputMode="decimal"
        value={typed?.text ?? (value === undefined ? '' : digits(value, value < 10 ? 3 : 6))}
        placeholder={placeholder}
        disabled={disabled}
        onChange={({ target }) => setDraft({ text: target.value, over: value })}
        onBlur={commit}
        onKeyDown={({ key }) => (key === 'Enter' ? commit() : key === 'Escape' && setDraft(undefined))}
      />
      {unit && <span aria-hidden>{unit}</span>}
      {typed?.isBad && (
        <span role="alert" className="bad">
          Enter a {whole && 'whole '}number from {digits(min, 6)} to {digits(max, 6)}.
        </span>
      )}
    </span>
  );
}

export function NumberField(props: NumberProps) {
  return (
    <div className="field">
      <span aria-hidden>{props.label}</span>
      <NumberInput {...props} />
    </div>
  );
}
