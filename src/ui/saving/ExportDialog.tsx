import { type MouseEvent, useEffect, useState } from 'react';
import type { VideoInfo } from '../../media/files/video-file.ts';
import { useAnalysis } from '../../state/analysis.ts';
import { useModes } from '../../state/modes.ts';
import { useParams } from '../../state/params.ts';
import { type ExportOptions, exportFile, keepsSound } from '../../state/saving.ts';
import { useSession } from '../../state/session.ts';
import { formatCount, formatTime } from '../../text/format.ts';
import { Select } from '../fields/choices.tsx';
import { Dialog } from '../fields/Dialog.tsx';
import { NumberField } from '../fields/NumberInput.tsx';
import { CONTENT_NAMES, FORMAT_NAMES, PLAYBACK_RATES } from './choices.ts';

export function ExportDialog({ video, onClose }: { video: VideoInfo; onClose(): void }) {
  const [options, setOptions] = useState<ExportOptions>(() => ({
    content: 'amplified',
    changeOnly: false,
    format: 'mp4',
    fps: Math.max(PLAYBACK_RATES.min, Math.min(video.fps, PLAYBACK_RATES.max)),
    range: useSession.getState().playback.range,
  }));
  const change = (changes: Partial<ExportOptions>) => setOptions({ ...options, ...changes });
  const isModeShown = useModes(({ look }) => look !== undefined);
  const [isAsked, setAsked] = useState(false);
  const progress = useAnalysis((state) => state.progress);
  const { auto, settings } = useParams();
  const isWaiting = auto !== 'off' && progress !== undefined && options.content !== 'clean';
  const gain = auto === 'looking' ? 0 : settings.amplification;
  const effect = isWaiting
    ? 'Auto is still measuring the clip. The export waits for its choice.'
    : gain === 0 || options.content === 'clean'
      ? 'Nothing is magnified in this video.'
      : `It saves the clip amplified ×${Number(gain.toFixed(1))}.`;
  const { start } = options.range;
  const end = Math.min(options.range.end, video.seconds);
  const frames = Math.round((end - start) * video.fps);
  const oneFrame = 1 / video.fps;
  const save = ({ currentTarget }: MouseEvent) => {
    const dialog = currentTarget.closest('dialog');
    const bad = dialog?.querySelector<HTMLElement>('[aria-invalid=true]');
    if (bad) return bad.focus();
    setAsked(true);
  };
  useEffect(() => {
    if (!isAsked || isWaiting) return;
    onClose();
    void exportFile(options);
  }, [isAsked, isWaiting, onClose, options]);
  return (
    <Dialog title="Export options" onClose={onClose}>
      <Select
        label="Pictures"
        value={options.changeOnly ? 'change' : options.content}
        options={{ ...CONTENT_NAMES, change: 'The change alone, on gray' }}
        onChange={(content) =>
          change({ content: content === 'change' ? 'amplified' : content, changeOnly: content === 'change' })
        }
      />
      <Select
        label="Format"
        value={options.format}
        options={FORMAT_NAMES}
        onChange={(format) => change({ format })}
      />
      <NumberField
        label="Playback rate"
        unit="fps"
        {...PLAYBACK_RATES}
        value={options.fps}
        onChange={(fps) => change({ fps })}
      />
      <NumberField
        label="From"
        unit="s"
        min={0}
        max={end - oneFrame}
        value={start}
        onChange={(from) => change({ range: { ...options.range, start: from } })}
      />
      <NumberField
        label="To"
        unit="s"
        min={start + oneFrame}
        max={Math.ceil(video.seconds)}
        value={end}
        onChange={(to) => change({ range: { start, end: to >= video.seconds ? Infinity : to } })}
      />
      <p className="note">
        {effect} About {formatCount(frames)} frames, playing for {formatTime(frames / options.fps)},{' '}
        {keepsSound(options, video) ? 'with the clip’s sound, if it has any.' : 'with no sound.'}
        {isModeShown &&
          ' This is the clip with the band that is set. To save the mode, use the bar under the picture.'}
      </p>
      <button type="button" className="primary" disabled={isAsked} onClick={save}>
        Save video
      </button>
      {isAsked && <progress aria-label="Waiting for Auto" value={progress} />}
    </Dialog>
  );
}
