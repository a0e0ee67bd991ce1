import { showsMotion } from '../../engine/settings/schema.ts';
import { useAnalysis } from '../../state/analysis.ts';
import { useNamedMarkers } from '../../state/markers.ts';
import { useParams } from '../../state/params.ts';
import { useSetup } from '../../state/setup.ts';
import { useUnits } from '../../state/tools.ts';
import { formatDegrees } from '../../text/format.ts';
import { Figures } from '../fields/Table.tsx';
import { MarkerCard } from './MarkerCard.tsx';
import { PlaceCard, toneRows } from './PlaceCard.tsx';

/** The markers, and the regions or the parts that were found. */
export function Places() {
  const count = useSetup(({ markers }) => markers.length);
  const followed = useNamedMarkers();
  const units = useUnits();
  const found = useAnalysis(({ measured }) => measured?.places);
  const showsFound = useParams(
    ({ settings, regions }) =>
      regions.length > 1 || (showsMotion(settings) && (regions.length > 0 || count === 0)),
  );
  const places = (showsFound && found) || [];
  if (count + places.length === 0) return null;
  const largest = Math.max(...[...followed, ...places].map(({ tone }) => tone?.amplitudePx ?? 0));
  return (
    <ol className="places" aria-label="Places">
      {[...Array(count).keys()].map((index) => (
        <MarkerCard key={index} index={index} followed={followed.at(index)} largest={largest} />
      ))}
      {places.map(({ name, tone, phase }) => (
        <PlaceCard key={name} name={name} orbit={tone} largest={largest}>
          <Figures
            rows={[
              ...toneRows(tone, units),
              ...(tone ? [['Phase', phase === undefined ? 'unrelated' : formatDegrees(phase)]] : []),
            ]}
          />
        </PlaceCard>
      ))}
    </ol>
  );
}
