import { Film, X } from 'lucide-react';
import { download } from '../../state/download.ts';
import { discard, stopSaving, useSaving } from '../../state/saving.ts';
import { formatBytes, formatCount } from '../../text/format.ts';
import { IconButton } from '../fields/IconButton.tsx';

/** The recording or export in progress, or the last one's result. */
export function SavingBar() {
  const { job, result } = useSaving();
  if (job) {
    const { frames = 0, lost = 0, share, secondsLeft } = job.progress ?? {};
    return (
      <div className="bar saving">
        <Film size={18} aria-hidden />
        <p>
          {job.isEnding ? 'Finishing the file' : job.kind === 'record' ? 'Recording' : 'Exporting'}:{' '}
          {formatCount(frames)} frames
          {lost > 0 && `, ${formatCount(lost)} lost`}
          {secondsLeft !== undefined && `, about ${Math.ceil(secondsLeft)} s left`}
        </p>
        {share !== undefined && <progress aria-label="Progress" value={share} />}
        {job.kind === 'export' && (
          <button type="button" disabled={job.isEnding} data-closes-on-escape onClick={stopSaving}>
            Cancel
          </button>
        )}
      </div>
    );
  }
  if (!result?.kept) return null;
  const { kept, kind, frames, lost, measuredFps, isSaved, isUnfinished } = result;
  return (
    <div className="bar saving">
      <Film size={18} aria-hidden />
      <p role="status">
        <b>{kept.name}</b> ({formatBytes(kept.file.size)}):{' '}
        {kind === 'record' &&
          (isUnfinished
            ? 'the recording ended early. What was written will play.'
            : `${formatCount(frames - lost)} frames kept, ${formatCount(lost)} lost${measuredFps ? `, ${measuredFps.toFixed(1)} fps measured` : ''}.`)}
        {kind === 'export' &&
          (isSaved
            ? `${formatCount(frames)} frames, sent to your downloads.`
            : 'the export ended early. What was written will play.')}
      </p>
      <button
        type="button"
        className={isSaved ? undefined : 'primary'}
        onClick={() => download(kept.file, kept.name)}
      >
        {isSaved ? 'Save again' : 'Save video'}
      </button>
      {!isSaved && (
        <button type="button" onClick={() => discard(kept)}>
          Discard
        </button>
      )}
      <IconButton label="Keep for later" icon={X} onClick={() => useSaving.setState({ result: undefined })} />
    </div>
  );
}
