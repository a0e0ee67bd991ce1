/**
 * Why a result may not be what it seems. `alias`: a rolling shutter shows that the true frequency is higher.
 * `keyframes` and `flicker`: it lies on a rhythm of the codec or of the light. `camera`: the whole picture
 * moves as one. `no-person`: it has the rate of breathing, but nobody was seen.
 */
export type Doubt = 'alias' | 'keyframes' | 'flicker' | 'camera' | 'no-person';
