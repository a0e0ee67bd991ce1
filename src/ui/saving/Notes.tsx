import { useSetup } from '../../state/setup.ts';
import { LONGEST } from '../../text/setup.ts';
import { NumberField } from '../fields/NumberInput.tsx';

/** What the user adds to a report. It is kept with the file. */
export function Notes() {
  const { title = '', notes = '', rpm } = useSetup();
  return (
    <details className="notes">
      <summary>Title, notes and running speed</summary>
      <input
        aria-label="Title"
        placeholder="Title"
        maxLength={LONGEST.title}
        value={title}
        onChange={({ target }) => useSetup.setState({ title: target.value })}
      />
      <textarea
        aria-label="Notes"
        placeholder="Notes"
        rows={3}
        maxLength={LONGEST.notes}
        value={notes}
        onChange={({ target }) => useSetup.setState({ notes: target.value })}
      />
      <NumberField
        label="Running speed"
        unit="rpm"
        min={0.001}
        max={1e7}
        value={rpm}
        onChange={(next) => useSetup.setState({ rpm: next })}
        onClear={() => useSetup.setState({ rpm: undefined })}
      />
    </details>
  );
}
