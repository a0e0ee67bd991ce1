import { Lightbulb } from 'lucide-react';
import { isPrecomputed } from '../../engine/clip/precompute.ts';
import { changeCaptureRate } from '../../state/auto.ts';
import { useCameraState } from '../../state/camera.ts';
import { hintsFor } from '../../state/hints.ts';
import { useParams } from '../../state/params.ts';
import { currentRecipe, screen, useSession } from '../../state/session.ts';
import { formatCount } from '../../text/format.ts';
import { RESOLUTIONS } from '../../text/link.ts';
import { FPS_SOURCES } from '../../text/video-notes.ts';

export function Status() {
  const stats = useSession((session) => session.stats);
  const kind = useSession(({ source }) => source?.kind);
  const video = useSession((session) => session.video);
  const { settings, camera: chosen } = useParams();
  const camera = useCameraState((state) => state.recipeMode) ?? chosen;
  const isPaused = useSession(({ playback }) => !playback.playing);
  const isLive = kind !== 'file';
  const fps = video ? (settings.captureFps ?? video.captureFps ?? video.fps) : stats?.measuredFps;
  const recipe = currentRecipe();
  const { halvings } = recipe;
  return (
    <div className="status">
      <p className="figures">
        <span>
          <output aria-label="Frame rate" aria-live="off">
            {fps ? `${fps.toFixed(1)} fps` : 'measuring'}
          </output>
          {video && `, ${FPS_SOURCES[settings.captureFps ? 'given' : video.fpsSource]}`}
          {kind === 'camera' && camera && ` of ${camera.fps} asked`}
        </span>
        {stats?.size && (
          <span>
            {stats.size.width}×{stats.size.height}
            {halvings > 0 && ` at ${RESOLUTIONS[halvings]} resolution`}
          </span>
        )}
        {isLive && stats && (
          <span>
            Dropped <b>{formatCount(stats.dropped + stats.lost)}</b> of{' '}
            <b>{formatCount(stats.delivered + stats.lost)}</b>
            {stats.lost > 0 && ` (${formatCount(stats.lost)} broken or lost on USB)`}
          </span>
        )}
        {isLive && (
          <span>
            Delay <b>{screen.delayMs.toFixed(0)}</b> ms
          </span>
        )}
        {settings.filter !== 'butterworth' && (
          <span>
            History <b>{Math.floor(100 * (stats?.fill ?? 0))}%</b>
          </span>
        )}
        {isPaused && !isPrecomputed(recipe.settings) && (
          <span>Paused: the effect builds up only while playing</span>
        )}
      </p>
      <div role="status">
        {stats &&
          hintsFor(stats, settings, isLive).map((hint) => (
            <p key={hint} className="hint">
              <Lightbulb size={15} aria-hidden /> {hint}
            </p>
          ))}
      </div>
      {isLive && settings.captureFps && (
        <p className="hint">
          Frequencies assume a capture rate of {settings.captureFps} fps, as the link says.
          <button type="button" onClick={() => changeCaptureRate(null)}>
            Use the measured rate
          </button>
        </p>
      )}
    </div>
  );
}
