import { Pause, Play, Repeat, Scissors, StepBack, StepForward } from 'lucide-react';
import { useState } from 'react';
import { RANGES } from '../../engine/settings/schema.ts';
import { type VideoInfo, WHOLE } from '../../media/files/video-file.ts';
import { changeCaptureRate, useAuto } from '../../state/auto.ts';
import { useParams } from '../../state/params.ts';
import { changePlayback, seek, step, useSession } from '../../state/session.ts';
import { digits, formatTime } from '../../text/format.ts';
import { Select } from '../fields/choices.tsx';
import { IconButton, ToolButton } from '../fields/IconButton.tsx';
import { NumberField } from '../fields/NumberInput.tsx';
import { linear, Slider } from '../fields/Slider.tsx';
import { useShortcuts } from '../shell/useShortcuts.ts';

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4];

/** Apart from the rest, since it changes with every frame. */
function Scrubber({ video: { seconds, fps } }: { video: VideoInfo }) {
  const position = useSession((session) => session.position);
  return (
    <>
      <Slider
        labels={['Position']}
        values={[position]}
        scale={linear(0, seconds - 1 / fps, 1 / fps)}
        describe={formatTime}
        onChange={([time]) => seek(time + 0.3 / fps)}
      />
      <span className="time">
        {formatTime(position)} / {formatTime(seconds)}
      </span>
    </>
  );
}

function Trim({ video: { seconds, fps } }: { video: VideoInfo }) {
  const { start, end } = useSession(({ playback }) => playback.range);
  const change = ([from, to]: number[]) => {
    if (to - from > 0.5 / fps)
      changePlayback({
        playing: false,
        range: { start: from, end: to > seconds - 0.5 / fps ? Infinity : to },
      });
  };
  const values = [start, Math.min(end, seconds)];
  return (
    <div className="trim">
      <span>Trim</span>
      <Slider
        labels={['Trim start', 'Trim end']}
        values={values}
        scale={linear(0, seconds, 1 / fps)}
        describe={formatTime}
        onChange={change}
      />
      <span className="time">{values.map(formatTime).join(' – ')}</span>
    </div>
  );
}

export function Transport() {
  const video = useSession((session) => session.video);
  const { playing, loop, speed } = useSession((session) => session.playback);
  const captureFps = useParams(({ settings }) => settings.captureFps);
  const [isTrimming, setTrimming] = useState(() => {
    const { start, end } = useSession.getState().playback.range;
    return start > 0 || end < Infinity;
  });
  const autoSpeed = useAuto((auto) => auto.speed);
  const speeds = [...new Set([...SPEEDS, autoSpeed, speed])].sort((a, b) => a - b);
  const togglePlay = () => changePlayback({ playing: !playing });
  useShortcuts(video ? { ' ': togglePlay, ',': () => step(false), '.': () => step(true) } : {});
  if (!video) return null;

  const toggleTrim = () => {
    if (isTrimming) changePlayback({ range: WHOLE });
    setTrimming(!isTrimming);
  };
  return (
    <div className="transport">
      <div className="group">
        <IconButton label={playing ? 'Pause' : 'Play'} icon={playing ? Pause : Play} onClick={togglePlay} />
        <IconButton label="Previous frame" icon={StepBack} onClick={() => step(false)} />
        <IconButton label="Next frame" icon={StepForward} onClick={() => step(true)} />
      </div>
      <Scrubber video={video} />
      <div className="group">
        <IconButton
          label="Loop"
          icon={Repeat}
          aria-pressed={loop}
          onClick={() => changePlayback({ loop: !loop })}
        />
        <ToolButton icon={Scissors} aria-pressed={isTrimming} onClick={toggleTrim}>
          Trim
        </ToolButton>
        <Select
          bare
          label="Speed"
          value={String(speed)}
          options={speeds.map((each) => [String(each), `${each}×`] as const)}
          onChange={(next) => changePlayback({ speed: Number(next) })}
        />
      </div>
      <NumberField
        label="Capture rate"
        unit="fps"
        {...RANGES.captureFps}
        value={captureFps ?? undefined}
        placeholder={digits(video.captureFps ?? video.fps, 4)}
        onChange={changeCaptureRate}
        onClear={() => changeCaptureRate(null)}
      />
      {isTrimming && <Trim video={video} />}
      {video.rateDoubt && !captureFps && (
        <p className="note warning rate-doubt">
          {video.rateDoubt} Is {digits(video.captureFps ?? video.fps, 6)} fps right? If not, enter the capture
          rate.{' '}
          {video.otherFps && (
            <button type="button" className="offer" onClick={() => changeCaptureRate(video.otherFps ?? null)}>
              It was {digits(video.otherFps, 6)} fps
            </button>
          )}
        </p>
      )}
    </div>
  );
}
