import { type MouseEvent, useEffect, useState } from 'react';
import { statedHz } from '../../engine/auto/tuning.ts';
import type { VideoInfo } from '../../media/files/video-file.ts';
import { framesIn } from '../../media/files/video-file.ts';
import { trueFps, useAnalysis } from '../../state/analysis.ts';
import { useAuto } from '../../state/auto.ts';
import { useModes } from '../../state/modes.ts';
import { useParams } from '../../state/params.ts';
import { type ExportOptions, exportFile, soundLoss } from '../../state/saving.ts';
import { useSession } from '../../state/session.ts';
import { useUnits } from '../../state/tools.ts';
import { digits, formatCount, formatTime } from '../../text/format.ts';
import { captionText, describeGain, watchableFps } from '../../text/video-notes.ts';
import { Select, Switch } from '../fields/choices.tsx';
import { Dialog } from '../fields/Dialog.tsx';
import { NumberField } from '../fields/NumberInput.tsx';
import { CONTENT_NAMES, FORMAT_NAMES, PLAYBACK_RATES } from './choices.ts';

export function ExportDialog({ video, onClose }: { video: VideoInfo; onClose(): void }) {
  const [options, setOptions] = useState<ExportOptions>(() => ({
    content: 'amplified',
    changeOnly: false,
    steadiesCamera: false,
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
  const achieved = useSession(({ stats }) => stats?.achieved);
  const effect = isWaiting
    ? 'Auto is still measuring the clip. The export waits for its choice.'
    : gain === 0 || options.content === 'clean'
      ? 'Nothing is magnified in this video.'
      : `It saves the clip amplified ${describeGain(settings, achieved, true)}.`;
  const hz = useAuto(({ signal }) => (auto === 'showing' ? statedHz(signal) : undefined));
  const containers = useSession((session) => session.soundContainers);
  const { mmPerPx } = useUnits();
  const [hasCaption, setCaption] = useState(false);
  const captureFps = trueFps();
  const text = captionText(
    { ...settings, amplification: options.content === 'clean' ? 0 : gain },
    captureFps,
    options.fps,
    hz,
    achieved,
  );
  const slowFps = hz ? watchableFps(hz, captureFps) : Infinity;
  const loss = soundLoss(options, video, containers);
  const { start } = options.range;
  const end = Math.min(options.range.end, video.seconds);
  const frames = Math.round(framesIn(options.range, video));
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
    void exportFile({ ...options, caption: hasCaption ? { hz, mmPerPx } : undefined });
  }, [isAsked, isWaiting, onClose, options, hasCaption, hz, mmPerPx]);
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
      {slowFps < 0.9 * options.fps && (
        <button type="button" className="offer" onClick={() => change({ fps: slowFps })}>
          Slow it to {digits(slowFps)} fps, for the eye to follow
        </button>
      )}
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
      <Switch
        label="Take out the camera’s drift"
        checked={options.steadiesCamera}
        onChange={(steadiesCamera) => change({ steadiesCamera })}
      />
      <Switch label="Add a caption" checked={hasCaption} onChange={setCaption} />
      <p className="note">
        {effect} About {formatCount(frames)} frames, playing for{' '}
        {formatTime(((end - start) * video.fps) / options.fps)},{' '}
        {containers && !loss ? 'with the clip’s sound' : `with no sound${loss ? `: ${loss}` : ''}`}.
        {hasCaption && ` The caption reads “${text}”${mmPerPx ? ', with a scale bar' : ''}.`}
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
