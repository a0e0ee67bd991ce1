import { Slider as Radix } from 'radix-ui';
import { NumberField, type NumberProps } from './NumberInput.tsx';
import { useDrag } from './useDrag.ts';

/** Maps values to the slider's steps and back. */
export interface Scale {
  readonly steps: number;
  toStep(value: number): number;
  toValue(step: number): number;
}

export const linear = (min: number, max: number, size: number): Scale => ({
  steps: Math.max(1, Math.round((max - min) / size)),
  toStep: (value) => (value - min) / size,
  toValue: (step) => Number((min + step * size).toFixed(6)),
});

/** Even in ratio. With `shift`, it can start at 0. */
export function logarithmic(
  min: number,
  max: number,
  round: (value: number) => number,
  shift = 0,
  steps = 100,
): Scale {
  const span = Math.log((max + shift) / (min + shift));
  return {
    steps,
    toStep: (value) => (steps * Math.log((Math.max(min, value) + shift) / (min + shift))) / span,
    toValue: (step) => Math.min(max, round((min + shift) * Math.exp((step * span) / steps) - shift)),
  };
}

interface SliderProps {
  /** One for each handle. */
  labels: readonly string[];
  values: readonly number[];
  scale: Scale;
  describe(value: number): string;
  onChange(values: number[]): void;
  disabled?: boolean;
}

export function Slider({ labels, values, scale, describe, onChange, disabled }: SliderProps) {
  const { press, watchers } = useDrag();
  const steps = values.map((value) => Math.max(0, Math.min(scale.steps, Math.round(scale.toStep(value)))));
  // A handle that did not move keeps its exact value.
  const change = (moved: number[]) =>
    (press.isDown && press.isTouch && !press.isDrag) ||
    onChange(
      moved.map((step, at) => (step === steps[at] ? values[at] : scale.toValue(step))).sort((a, b) => a - b),
    );
  return (
    <Radix.Root
      className="slider"
      // Over the library's own inline style, which would keep a finger from scrolling the page.
      style={{ touchAction: 'pan-y' }}
      max={scale.steps}
      value={steps}
      onValueChange={change}
      disabled={disabled}
      {...watchers}
    >
      <Radix.Track className="track">
        <Radix.Range className="range" />
      </Radix.Track>
      {labels.map((label, at) => (
        <Radix.Thumb key={label} className="thumb" aria-label={label} aria-valuetext={describe(values[at])} />
      ))}
    </Radix.Root>
  );
}

export function SliderField({ scale, ...number }: NumberProps & { value: number; scale: Scale }) {
  const { label, value, unit = '', disabled, onChange } = number;
  return (
    <div className="slider-field">
      <NumberField {...number} />
      <Slider
        labels={[label]}
        values={[value]}
        scale={scale}
        disabled={disabled}
        describe={(each) => `${each} ${unit}`}
        onChange={([each]) => onChange(each)}
      />
    </div>
  );
}
