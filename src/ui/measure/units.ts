import { useAnalysis } from '../../state/analysis.ts';
import { useSession } from '../../state/session.ts';
import { digits } from '../../text/format.ts';

export const formatLength = (px: number, mmPerPx: number | undefined): string =>
  mmPerPx ? `${digits(px * mmPerPx, 2)} mm` : `${digits(px, 2)} px`;

/** The RMS speed of a sine of this amplitude. */
export const formatSpeed = (px: number, hz: number, mmPerPx: number): string =>
  `${digits((2 * Math.PI * hz * px * mmPerPx) / Math.SQRT2, 2)} mm/s`;

/** Undefined until a scale line has a length. */
export function useMmPerPx(): number | undefined {
  const { ruler, rulerMm } = useAnalysis();
  const length = useSession(({ stats }) =>
    ruler && stats?.size
      ? Math.hypot((ruler.x2 - ruler.x1) * stats.size.width, (ruler.y2 - ruler.y1) * stats.size.height)
      : 0,
  );
  return rulerMm && length >= 1 ? rulerMm / length : undefined;
}
