import { Play, Trash2 } from 'lucide-react';
import { useEffect, useState } from 'react';
import { isPersistent } from '../../media/output/kept-videos.ts';
import { download } from '../../state/download.ts';
import { discard, isSideBySide, mayEndSaving, refreshKeptVideos, useSaving } from '../../state/saving.ts';
import { openFile } from '../../state/session.ts';
import { formatBytes } from '../../text/format.ts';
import { IconButton } from '../fields/IconButton.tsx';

function StorageNote() {
  const [isKept, setKept] = useState(false);
  useEffect(() => void isPersistent().then(setKept), []);
  return (
    <p className="note">
      {isKept
        ? 'These stay in this browser until you delete them or clear its data.'
        : 'The browser has not promised to keep these, and may clear them when space runs low. Save the ones that matter.'}
    </p>
  );
}

/** Recordings and exports that the browser still holds, those cut off by a crash among them. */
export function KeptVideos() {
  const { keptVideos, result } = useSaving();
  useEffect(() => void refreshKeptVideos(), []);
  const others = keptVideos.filter(({ id }) => id !== result?.kept?.id);
  if (others.length === 0) return null;
  return (
    <section className="card kept" aria-labelledby="kept-title">
      <h3 id="kept-title">Kept videos</h3>
      <StorageNote />
      <ul>
        {others.map((kept) => (
          <li key={kept.id}>
            <p>
              <b>{kept.name}</b>{' '}
              <span className="note">
                {new Date(kept.timeMs).toLocaleString()} · {formatBytes(kept.file.size)}
              </span>
            </p>
            <button type="button" onClick={() => download(kept.file, kept.name)}>
              Save video
            </button>
            <IconButton
              label={`Play ${kept.name}`}
              icon={Play}
              onClick={() =>
                mayEndSaving() && openFile(new File([kept.file], kept.name), isSideBySide(kept.name))
              }
            />
            <IconButton label={`Delete ${kept.name}`} icon={Trash2} onClick={() => discard(kept)} />
          </li>
        ))}
      </ul>
    </section>
  );
}
