/** Why a result may not be what it seems. */
export type Doubt =
  /** A rolling shutter shows that the true frequency is higher. */
  | 'alias'
  /** It lies on a rhythm of the codec, of the light, or of frames that repeat. */
  | 'keyframes'
  | 'flicker'
  | 'repeats'
  /** The whole picture moves as one. */
  | 'camera'
  /** The picture changes by more than the followed movement explains, or a stand-in took the tracks' place. */
  | 'unexplained'
  /** It is like a pulse or breathing, but no face was seen. */
  | 'no-person';
