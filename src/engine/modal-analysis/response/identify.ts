import { fitDecay } from './decay.ts';
import { fitRandom } from './random.ts';
import type { Response } from './response.ts';
import { fitSteady, SIGNIFICANT } from './steady.ts';
import { fitRidge } from './sweep.ts';

/**
 * The simplest model that explains a modal coordinate near a frequency. What the detector saw there decides how
 * much a model must prove: a line is a tone if nothing fits better, a hump must fit some model, and with no
 * evidence only a decay or a sweep will do, which noise does not fit.
 */
export function identifyResponse(
  differences: Float64Array,
  near: number,
  evidence: 'line' | 'hump' | 'none',
): Response | undefined {
  const steady = fitSteady(differences, near);
  const isPure = steady.isPure && evidence !== 'none';
  const ridge = isPure ? undefined : fitRidge(differences, near);
  if (ridge?.kind === 'sweep') return ridge;
  const decay = fitDecay(differences, near);
  // A decay of few cycles fills its own reference cells, and passes for a pure tone in noise.
  if (isPure && !(decay?.damping && decay.damping.ratio > SIGNIFICANT * decay.damping.error))
    return steady.response;
  if (decay || evidence === 'none') return decay;
  if (steady.isEven) return steady.response;
  return ridge ?? fitRandom(differences, near) ?? (evidence === 'line' ? steady.response : undefined);
}
