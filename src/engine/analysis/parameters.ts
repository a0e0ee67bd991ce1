export const PARAMETERS = {
  rhythm: { clarity: 0.8, share: 0.2, shareOfPart: 0.6, power: 0.5 },
};
export type Parameters = typeof PARAMETERS;
