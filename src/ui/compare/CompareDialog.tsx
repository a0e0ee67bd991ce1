import { useRef, useState } from 'react';
import { RANGES } from '../../engine/settings/schema.ts';
import { compareWith } from '../../state/comparison.ts';
import { useParams } from '../../state/params.ts';
import { Dialog } from '../fields/Dialog.tsx';
import { NumberField } from '../fields/NumberInput.tsx';

export function CompareDialog({ onClose }: { onClose(): void }) {
  const [captureFps, setCaptureFps] = useState(useParams.getState().settings.captureFps ?? undefined);
  const input = useRef<HTMLInputElement>(null);
  return (
    <Dialog title="Before and after" onClose={onClose}>
      <p>
        The open clip is the one before. Choose the one after, filmed from about the same place. The markers
        and the scale are carried across.
      </p>
      <p className="note">
        If it was filmed at another frame rate, the two also tell an alias from its true frequency.
      </p>
      <NumberField
        label="Its capture rate, if it is slow motion"
        unit="fps"
        {...RANGES.captureFps}
        value={captureFps}
        onChange={setCaptureFps}
        onClear={() => setCaptureFps(undefined)}
      />
      <button type="button" className="primary" onClick={() => input.current?.click()}>
        Choose the second clip
      </button>
      <input
        ref={input}
        type="file"
        multiple
        hidden
        onChange={({ target }) => {
          if (target.files?.length) void compareWith([...target.files], captureFps);
          onClose();
        }}
      />
    </Dialog>
  );
}
