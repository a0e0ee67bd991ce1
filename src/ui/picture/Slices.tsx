import { SLICE_FRAMES } from '../../pipeline/capture/slice.ts';
import { useTools } from '../../state/tools.ts';
import { Canvas } from './Stage.tsx';

export function Slices() {
  if (!useTools(({ slice }) => slice !== null)) return null;
  return (
    <figure className="slices">
      <Canvas surface="clean-slice" label="Space-time slice before magnifying" />
      <Canvas surface="amplified-slice" label="Space-time slice after magnifying" />
      <figcaption className="note">
        The slice line over the last {SLICE_FRAMES} frames, clean and amplified. Time runs to the right.
      </figcaption>
    </figure>
  );
}
