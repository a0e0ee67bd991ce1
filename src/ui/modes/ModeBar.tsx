import { X } from 'lucide-react';
import type { Size } from '../../engine/image/frame.ts';
import { phaseLead } from '../../engine/modal-analysis/parts.ts';
import type { Mode } from '../../engine/shapes/mode.ts';
import { movementAt, strongestMovement } from '../../engine/shapes/point.ts';
import { download, fileStem } from '../../state/download.ts';
import { changeLook, closeMode, saveWith, useModes } from '../../state/modes.ts';
import { useUnits } from '../../state/tools.ts';
import { digits, formatDegrees } from '../../text/format.ts';
import { formatAmplitude } from '../../text/units.ts';
import { Segments } from '../fields/choices.tsx';
import { IconButton } from '../fields/IconButton.tsx';
import { NumberField } from '../fields/NumberInput.tsx';

const OVERLAYS = { none: 'Plain', arrows: 'Arrows', map: 'Color map' };
const LOOPS = [
  ['mp4', 'Save video'],
  ['gif', 'Save GIF'],
] as const;

/** Of the mode's amplitude. Less than this is the smoothing's tail, and no measurement. */
const LEAST_SHARE = 0.002;

function PointReading({ mode: { shape, amplitudePx }, size }: { mode: Mode; size: Size }) {
  const point = useModes((state) => state.point);
  const units = useUnits();
  const describe = () => {
    if (!point) return 'Click a point for its amplitude, direction and phase.';
    const movement = movementAt(shape, point.x * size.width, point.y * size.height);
    if (movement.amplitudePx < LEAST_SHARE * amplitudePx) return 'No movement was measured at this point.';
    const { direction } = movement;
    const phase = phaseLead(movement, strongestMovement(shape));
    return [
      `${formatAmplitude(movement.amplitudePx, units)} at this point`,
      `direction ${formatDegrees(Math.abs(direction))} ${direction < 0 ? 'above' : 'below'} level`,
      phase === undefined ? 'at right angles to the strongest place' : `phase ${formatDegrees(phase)}`,
    ].join(' · ');
  };
  return (
    <output aria-label="Point" className="note">
      {describe()}
    </output>
  );
}

/** The controls of the mode that is being shown. */
export function ModeBar() {
  const { shaped, look, isSaving } = useModes();
  const units = useUnits();
  if (!shaped || !look) return null;
  const mode = shaped.modes[look.mode];
  const save = (format: 'mp4' | 'gif') => {
    const stem = `${fileStem()}-${digits(mode.hz, 4)}Hz`;
    return saveWith((client) =>
      client
        .call('loop', look, format, units)
        .then(({ data, extension }) => download(data, `${stem}.${extension}`)),
    );
  };
  return (
    <section className="toolbar" aria-label="Mode controls">
      <Segments
        label="Overlay"
        value={look.overlay}
        options={OVERLAYS}
        onChange={(overlay) => changeLook({ overlay })}
      />
      {!shaped.isFilmed[look.mode] && (
        <NumberField
          label="Mode gain"
          unit="×"
          min={0}
          max={100_000}
          value={look.gain}
          onChange={(gain) => changeLook({ gain })}
        />
      )}
      <PointReading mode={mode} size={shaped.size} />
      <div className="group end">
        {isSaving && <progress aria-label="Saving the loop" />}
        {LOOPS.map(([format, label]) => (
          <button key={format} type="button" disabled={isSaving} onClick={() => save(format)}>
            {label}
          </button>
        ))}
        <IconButton label="Close the mode" icon={X} data-closes-on-escape onClick={closeMode} />
      </div>
    </section>
  );
}
