import type { PrecomputedField } from '../../engine/methods/method.ts';
import type { Settings } from '../../engine/settings/schema.ts';

/** The time constant, in seconds. */
const EASING_SECONDS = 0.3;
/** A factor this near 1 cannot be seen. */
const SETTLED = 0.01;

/** Eases a playing warp from one gain to the next, so that Auto can refine its choice with no jump. */
export class GainRamp {
  private gain = 0;
  private factor = 1;

  /** The field, scaled to the gain that is shown. `seconds` have passed since the last frame; Infinity ends a ramp. */
  ease(field: PrecomputedField, { method, amplification }: Settings, seconds: number): PrecomputedField {
    const gain = method === 'warp' ? amplification : 0;
    const from = (this.factor * this.gain) / gain;
    const eased = from > 0 && from < Infinity ? from ** Math.exp(-seconds / EASING_SECONDS) : 1;
    const factor = Math.abs(eased - 1) < SETTLED ? 1 : eased;
    this.gain = gain;
    this.factor = factor;
    // All but the last value are pixels.
    return factor === 1 ? field : field.map((px, at) => (at < field.length - 1 ? px * factor : px));
  }
}
