// Markers in words, and as one table at one frequency.
import { atOneFrequency, inAxes, type MarkerMovement } from '../engine/modal-analysis/marker-movement.ts';
import type { Gap } from '../engine/tracking/object-finder.ts';
import type { Cell } from './csv.ts';
import type { FitChoice } from './fit.ts';
import type { FileSetup } from './setup.ts';
import {
  amplitudeName,
  amplitudeScale,
  formatAmplitude,
  formatFrequency,
  lengthUnit,
  type Units,
} from './units.ts';

const GAPS: Record<Gap, string> = {
  hidden: 'hidden, or too changed to recognize',
  outside: 'outside the picture',
  ambiguous: 'not told from a look-alike',
  blank: 'with nothing to follow',
  reference: 'without a reference',
};

export const NOTHING_TO_FOLLOW = 'Nothing to follow here. Move it to a corner or a mark.';

export const markerName = (index: number, name?: string): string => name?.trim() || `Marker ${index + 1}`;

/** Such as "3 of 90 frames: outside the picture". Undefined with no gap. */
export function describeGaps(gaps: MarkerMovement['gaps'], frameCount: number): string | undefined {
  const counts = Object.entries(gaps).sort((a, b) => b[1] - a[1]) as [Gap, number][];
  const reasons = counts.map(([gap, count]) => `${counts.length > 1 ? `${count} ` : ''}${GAPS[gap]}`);
  const lost = counts.reduce((sum, [, count]) => sum + count, 0);
  return lost > 0 ? `${lost} of ${frameCount} frames: ${reasons.join('; ')}` : undefined;
}

export const isBlank = ({ trajectory: { x, y } }: MarkerMovement): boolean =>
  !x.some(Number.isFinite) && !y.some(Number.isFinite);

export interface NamedMarker extends MarkerMovement {
  readonly number: number;
  readonly label: string;
  readonly isReference?: boolean;
  readonly fit?: FitChoice;
}

export const nameMarkers = (
  movements: readonly MarkerMovement[],
  setup: Pick<FileSetup, 'markers' | 'axes' | 'isYUp'>,
): NamedMarker[] =>
  movements.slice(0, setup.markers.length).map((movement, at) => {
    const { name, isReference, fit } = setup.markers[at];
    return { ...inAxes(movement, setup), number: at + 1, label: markerName(at, name), isReference, fit };
  });

/** The header comes first. References are left out. */
export function markerTable(all: readonly NamedMarker[], hz: number, units: Units): Cell[][] {
  const markers = all.filter(({ isReference }) => !isReference);
  const degrees = (radians?: number) => radians && (Math.round((180 * radians) / Math.PI) || 0);
  const rows = atOneFrequency(markers, hz).map((own, at) => {
    const { number, label, aloneAxis } = markers[at];
    const remarks = own
      ? [own.phase === undefined && 'within the noise', aloneAxis && `along ${aloneAxis} alone`]
      : [isBlank(markers[at]) ? 'nothing to follow' : 'too many gaps'];
    return [
      number,
      label,
      own && Number((own.amplitudePx * amplitudeScale(units)).toPrecision(3)),
      aloneAxis ? undefined : degrees(own?.direction),
      degrees(own?.phase),
      remarks.filter(Boolean).join('; '),
    ];
  });
  const amplitude = `Amplitude (${lengthUnit(units)} ${amplitudeName(units)})`;
  return [['Marker', 'Name', amplitude, 'Direction (deg)', 'Phase (deg)', 'Remarks'], ...rows];
}

export const describeAngles = (isYUp?: boolean): string =>
  `Direction is from x, ${isYUp ? 'counterclockwise' : 'clockwise'}. Phase is the lead over the first marker, each along its own direction.`;

/** What each marker's card says, for a JSON result. Empty with no marker. */
export const markersJson = (markers: readonly NamedMarker[]) =>
  markers.length > 0 && {
    markers: markers.map(({ label, isReference, tone, gaps }) => ({
      name: label,
      isReference,
      hz: tone?.hz,
      amplitudePx: tone?.amplitudePx,
      gaps,
    })),
  };

export function describeMarker(marker: NamedMarker, units: Units): string {
  const { label, tone, gaps, trajectory, isWhole, isReference, aloneAxis } = marker;
  const lost = describeGaps(gaps, trajectory.x.length);
  const figures = tone
    ? `${formatFrequency(tone.hz, units)}, ${formatAmplitude(tone.amplitudePx, units)}${aloneAxis ? ` along ${aloneAxis} alone` : ''}`
    : isWhole && 'no frequency stands out';
  return `${label}: ${[isReference ? 'a still reference' : figures, lost && `lost in ${lost}`].filter(Boolean).join('; ')}`;
}
