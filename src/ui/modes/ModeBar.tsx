import { X } from 'lucide-react';
import { useState } from 'react';
import { movementAt, strongestMovement } from '../../engine/modes/point.ts';
import { wrapped } from '../../engine/signal/tone.ts';
import type { ModeList, ModeLook } from '../../pipeline/modes/messages.ts';
import { changeLook, chooseMode, useModes } from '../../state/modes.ts';
import { Segments } from '../fields/choices.tsx';
import { IconButton } from '../fields/IconButton.tsx';
import { NumberField } from '../fields/NumberInput.tsx';
import { formatLength, useMmPerPx } from '../measure/units.ts';
import { saveLoop } from './save.ts';

const OVERLAYS = { none: 'Plain', arrows: 'Arrows', map: 'Color map' };
const LOOPS = [
  ['mp4', 'Save video'],
  ['gif', 'Save GIF'],
] as const;

const degrees = (radians: number) => `${Math.round((180 * radians) / Math.PI) || 0}°`;

function PointReading({ list, look }: { list: ModeList; look: ModeLook }) {
  const point = useModes((state) => state.point);
  const mmPerPx = useMmPerPx();
  const { shape } = list.modes[look.mode];
  const movement = point && movementAt(shape, point.x * list.size.width, point.y * list.size.height);
  return (
    <output aria-label="Point" className="note">
      {movement
        ? `${formatLength(movement.amplitudePx * list.scale, mmPerPx)} peak · direction ${degrees(Math.abs(movement.direction))} ${movement.direction < 0 ? 'above' : 'below'} level · phase ${degrees(wrapped(movement.phase - strongestMovement(shape).phase))}`
        : 'Click a point for its amplitude, direction and phase.'}
    </output>
  );
}

/** The controls of the mode that is being shown. */
export function ModeBar() {
  const { list, look } = useModes();
  const [isSaving, setSaving] = useState(false);
  if (!list || !look) return null;
  const save = (format: 'mp4' | 'gif') => {
    setSaving(true);
    void saveLoop(list, look, format).finally(() => setSaving(false));
  };
  return (
    <section className="toolbar" aria-label="Mode controls">
      <Segments
        label="Overlay"
        value={look.overlay}
        options={OVERLAYS}
        onChange={(overlay) => changeLook({ overlay })}
      />
      <NumberField
        label="Mode gain"
        unit="×"
        min={0}
        max={100_000}
        value={look.gain}
        onChange={(gain) => changeLook({ gain })}
      />
      <PointReading list={list} look={look} />
      <div className="group end">
        {isSaving && <progress aria-label="Saving the loop" />}
        {LOOPS.map(([format, label]) => (
          <button key={format} type="button" disabled={isSaving} onClick={() => save(format)}>
            {label}
          </button>
        ))}
        <IconButton label="Close the mode" icon={X} onClick={() => chooseMode(undefined)} />
      </div>
    </section>
  );
}
