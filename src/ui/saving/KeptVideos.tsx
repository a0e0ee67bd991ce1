import { Play, Trash2 } from 'lucide-react';
import { useEffect } from 'react';
import { download } from '../../state/download.ts';
import { discard, refreshTakes, useSaving } from '../../state/saving.ts';
import { openFile } from '../../state/session.ts';
import { IconButton } from '../fields/IconButton.tsx';
import { formatBytes } from '../format.ts';

/** Recordings and exports that the browser still holds, those cut off by a crash among them. */
export function KeptVideos() {
  const { takes, result } = useSaving();
  useEffect(() => void refreshTakes(), []);
  const others = takes.filter(({ id }) => id !== result?.take?.id);
  if (others.length === 0) return null;
  return (
    <section className="card kept" aria-labelledby="kept-title">
      <h3 id="kept-title">Kept videos</h3>
      <p className="note">These stay in this browser until you delete them.</p>
      <ul>
        {others.map((take) => (
          <li key={take.id}>
            <p>
              <b>{take.name}</b>{' '}
              <span className="note">
                {new Date(take.timeMs).toLocaleString()} · {formatBytes(take.file.size)}
              </span>
            </p>
            <button type="button" onClick={() => download(take.file, take.name)}>
              Save video
            </button>
            <IconButton
              label={`Play ${take.name}`}
              icon={Play}
              onClick={() => openFile(new File([take.file], take.name))}
            />
            <IconButton
              label={`Delete ${take.name}`}
              icon={Trash2}
              onClick={() => confirm(`Delete ${take.name} from this browser?`) && discard(take)}
            />
          </li>
        ))}
      </ul>
    </section>
  );
}
