import { useId } from 'react';

interface ChoiceProps<Value extends string> {
  label: string;
  value: Value;
  /** Each value's label, in order. */
  options: Readonly<Record<Value, string>> | readonly (readonly [Value, string])[];
  onChange(value: Value): void;
  disabled?: boolean;
}

const entriesOf = <Value extends string>(options: ChoiceProps<Value>['options']) =>
  (Array.isArray(options) ? options : Object.entries(options)) as [Value, string][];

export function Select<Value extends string>({
  label,
  value,
  options,
  onChange,
  disabled,
  bare,
}: ChoiceProps<Value> & { bare?: boolean }) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id} className={bare ? 'unseen' : undefined}>
        {label}
      </label>
      <select
        id={id}
        value={value}
        disabled={disabled}
        onChange={({ target }) => onChange(target.value as Value)}
      >
        {entriesOf(options).map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

export function Segments<Value extends string>({ label, value, options, onChange }: ChoiceProps<Value>) {
  const name = useId();
  return (
    <div className="segments" role="radiogroup" aria-label={label}>
      {entriesOf(options).map(([option, text]) => (
        <label key={option}>
          {/* A click, unlike a change, also reaches the one already chosen. */}
          <input
            type="radio"
            name={name}
            checked={option === value}
            readOnly
            onClick={() => onChange(option)}
          />
          {text}
        </label>
      ))}
    </div>
  );
}

export function Switch({
  label,
  checked,
  onChange,
  disabled,
}: {
  label: string;
  checked: boolean;
  onChange(checked: boolean): void;
  disabled?: boolean;
}) {
  return (
    <label className="field switch">
      {label}
      <input
        type="checkbox"
        role="switch"
        aria-checked={checked}
        checked={checked}
        disabled={disabled}
        onChange={({ target }) => onChange(target.checked)}
      />
    </label>
  );
}
