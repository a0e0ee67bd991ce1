import { Lightbulb } from 'lucide-react';
import { isPrecomputed } from '../../pipeline/pool/recipe.ts';
import { useAnalysis } from '../../state/analysis.ts';
import { hintsFor } from '../../state/hints.ts';
import { changeSettings, useParams } from '../../state/params.ts';
import { currentRecipe, screen, useSession } from '../../state/session.ts';
import { digits, formatCount, formatHz } from '../../text/format.ts';
import { RESOLUTIONS } from '../../text/link.ts';
import { NumberField } from '../fields/NumberInput.tsx';
import { phaseColor } from './Findings.tsx';

const PHASE_KEY = `linear-gradient(90deg, ${[-1, -0.5, 0, 0.5, 1].map((turn) => phaseColor(turn * Math.PI)).join()})`;

/** What the tools on the picture need or show. */
function ToolNotes() {
  const { ruler, rulerMm, analysis, map: isMapOn } = useAnalysis();
  const map = isMapOn ? analysis?.map : undefined;
  return (
    <>
      {ruler && (
        <div className="hint">
          Lay the scale line along something of known size.
          <NumberField
            label="Its length"
            unit="mm"
            min={0.001}
            max={1e6}
            value={rulerMm}
            onChange={(mm) => useAnalysis.setState({ rulerMm: mm })}
          />
        </div>
      )}
      {map && (
        <p className="hint">
          {map.hz ? (
            <>
              Map at {formatHz(map.hz)}. The strongest color is {digits(map.top, 2)} {map.unit}; hue is phase,
              from −180°
              <i className="phase-key" style={{ background: PHASE_KEY }} /> to 180°.
            </>
          ) : (
            'Map: nothing in the band stands out from the noise.'
          )}
        </p>
      )}
    </>
  );
}

export function Status() {
  const stats = useSession((session) => session.stats);
  const kind = useSession(({ source }) => source?.kind);
  const video = useSession((session) => session.video);
  const { settings, camera } = useParams();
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
            Dropped <b>{formatCount(stats.dropped)}</b> of <b>{formatCount(stats.delivered)}</b>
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
        {isPaused && !isPrecomputed(recipe) && <span>Paused: the effect builds up only while playing</span>}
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
          <button type="button" onClick={() => changeSettings({ captureFps: null })}>
            Use the measured rate
          </button>
        </p>
      )}
      <ToolNotes />
    </div>
  );
}
