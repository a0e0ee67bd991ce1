import { Maximize, Minimize } from 'lucide-react';
import { type CSSProperties, type ReactNode, type Ref, useCallback, useState } from 'react';
import type { Surface } from '../../pipeline/screen.ts';
import { useCameraState } from '../../state/camera.ts';
import { useModes } from '../../state/modes.ts';
import { useParams } from '../../state/params.ts';
import { screen, useSession } from '../../state/session.ts';
import { formatHz } from '../../text/format.ts';
import { describeGain } from '../../text/video-notes.ts';
import { IconButton } from '../fields/IconButton.tsx';
import { ModeLoop } from '../modes/ModeLoop.tsx';
import { Findings } from './Findings.tsx';
import { Shapes } from './Shapes.tsx';

export function Canvas({ surface, label }: { surface: Surface; label: string }) {
  const attach = useCallback((canvas: HTMLCanvasElement | null) => screen.attach(surface, canvas), [surface]);
  return <canvas ref={attach} role="img" aria-label={label} />;
}

export const useMirror = (): boolean => {
  const isCamera = useSession(({ source }) => source?.kind === 'camera');
  const facesAway = useCameraState(({ facing }) => facing === 'environment');
  return useParams(({ settings }) => settings.mirror) ?? (isCamera && !facesAway);
};

function Pane({
  side,
  caption,
  children,
}: {
  side: 'clean' | 'amplified';
  caption: string;
  children: ReactNode;
}) {
  return (
    <div className={`pane ${side}`}>
      <div className="picture">
        <Canvas surface={side} label={side === 'clean' ? 'Clean' : 'Amplified'} />
        {children}
      </div>
      <span className="caption" aria-hidden>
        {caption}
      </span>
    </div>
  );
}

export function Stage({ ref, onFullScreen }: { ref: Ref<HTMLElement>; onFullScreen(): void }) {
  const aspect = useSession((session) => session.aspect);
  const isPlain = useSession(({ source }) => source?.isPlain);
  const settings = useParams((params) => params.settings);
  const isOff = useParams(({ auto }) => auto === 'looking') || settings.amplification === 0;
  const gain = useSession(({ stats }) => describeGain(settings, stats?.achieved, true));
  const mirror = useMirror();
  const look = useModes((state) => state.look);
  const hz = useModes(({ shaped }) => look && shaped?.modes[look.mode].hz);
  const isFilmed = useModes(({ shaped }) => look && shaped?.isFilmed[look.mode]);
  const isFile = useSession(({ source }) => source?.kind === 'file');
  // A camera keeps its two pictures, since what is plain there comes and goes.
  const needsNone = useParams(({ auto }) => auto === 'showing') && isFile && isOff && !look;
  const view = useParams((params) => (isPlain ? 'amplified' : needsNone ? 'clean' : params.view));
  const isOnClean = view === 'side' || view === 'clean';
  const caption = () => {
    if (isPlain) return 'As saved';
    if (hz) return `${formatHz(hz)} ${isFilmed ? 'as filmed' : `alone ×${look?.gain}`}, slowed`;
    if (isOff) return 'Not magnified';
    return `${view === 'change' ? 'Change' : 'Amplified'} ${gain}`;
  };
  const [wipe, setWipe] = useState(50);
  const overlays = !isPlain && (
    <>
      <Findings />
      <Shapes mirror={mirror} />
    </>
  );
  const style = { '--aspect': aspect, '--wipe': `${wipe}%` } as CSSProperties;
  return (
    <section
      ref={ref}
      className="stage"
      aria-label="Pictures"
      tabIndex={-1}
      data-view={view}
      data-portrait={(aspect ?? 1) < 1 || undefined}
      data-mirror={mirror || undefined}
      style={style}
    >
      <div className="panes">
        <Pane side="clean" caption={needsNone ? 'As filmed' : 'Clean'}>
          {isOnClean && overlays}
        </Pane>
        <Pane side="amplified" caption={caption()}>
          {!isOnClean && view !== 'wipe' && overlays}
          {look && <ModeLoop mirror={mirror} />}
        </Pane>
        {view === 'wipe' && !look && <div className="picture over">{overlays}</div>}
        {view === 'wipe' && (
          <input
            className="wipe"
            type="range"
            aria-label="Wipe position"
            value={wipe}
            onChange={({ target }) => setWipe(target.valueAsNumber)}
          />
        )}
      </div>
      <div className="screen-switch">
        <IconButton label="Full screen" icon={Maximize} onClick={onFullScreen} />
        <IconButton label="Leave full screen" icon={Minimize} onClick={onFullScreen} />
      </div>
    </section>
  );
}
