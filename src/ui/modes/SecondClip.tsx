import { useRef, useState } from 'react';
import { RANGES } from '../../engine/settings/schema.ts';
import { compareWith } from '../../state/modes.ts';
import { formatHz } from '../../text/format.ts';
import { Dialog } from '../fields/Dialog.tsx';
import { NumberField } from '../fields/NumberInput.tsx';

export function SecondClip({ fps, onClose }: { fps: number; onClose(): void }) {
  const [captureFps, setCaptureFps] = useState<number>();
  const input = useRef<HTMLInputElement>(null);
  return (
    <Dialog title="Past half the frame rate" onClose={onClose}>
      <p>
        Anything faster than {formatHz(fps / 2)} appears as a slower movement. Film the same thing at another
        rate, and the list will say which true frequencies fit both clips.
      </p>
      <NumberField
        label="Its capture rate, if it is slow motion"
        unit="fps"
        {...RANGES.captureFps}
        value={captureFps}
        onChange={setCaptureFps}
      />
      <button type="button" className="primary" onClick={() => input.current?.click()}>
        Choose the second clip
      </button>
      <input
        ref={input}
        type="file"
        hidden
        onChange={({ target }) => {
          if (target.files?.[0]) void compareWith(target.files[0], captureFps);
          onClose();
        }}
      />
    </Dialog>
  );
}
