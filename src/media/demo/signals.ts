export const DEMO_FPS = 30;

/** Zero to peak: pixels for what moves, and the share of green light for the skin. */
export const DEMO_SIGNALS = {
  flush: { hz: 1.2, amplitude: 0.003 },
  chest: { hz: 0.25, amplitude: 0.2 },
  fan: { hz: 7, amplitude: 0.1 },
  plant: { hz: 11, amplitude: 0.05 },
} as const;
