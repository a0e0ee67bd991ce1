// The rules by which the analysis accepts, doubts and ranks what it finds. The scoreboard's cached records take other
// values without tracking again (test/scoreboard/records.js). Constants of arithmetic, and of one fit alone, stay beside their code.
export const PARAMETERS = {
  /** The chance that Gaussian noise gives a segment any peak, in any place. */
  falseAlarm: 0.01,
  /** A mode under this share of the strongest one's amplitude is lost among that one's errors. */
  faintest: 0.01,
  codec: {
    /** Of one frame's misfit, the share that a codec may repeat at one frequency: anywhere, and on a rhythm of its own. */
    anywhere: 0.1,
    onLine: 1.5,
    /** Those are the worst. A size is measured with this share of them, or a thin part would be averaged with its ground. */
    typical: 0.25,
    /** Tiles that must move together, for a peak to stand that those errors could match in size. */
    support: 4,
    /** Pixels. No codec or lamp makes a larger movement. */
    largestPx: 1,
  },
  rhythm: {
    /** Of the change that is not noise, the share that must repeat. Three pushes by hand reach 0.65. */
    clarity: 0.8,
    /** Of all the change. Interpolating white noise gives 0.13, and among many short parts one does far better by chance. */
    share: 0.2,
    shareOfPart: 0.6,
    /** Levels², the mean square of what repeats. A codec's cadence reaches about 0.35. */
    power: 0.5,
  },
  /** The findings are doubted if the picture changes so many times as much as they explain. */
  unexplained: 3,
  /** A doubted mode ranks as a clean one with this share of its energy, which is a thirtieth of its amplitude. */
  doubtedEnergy: 1e-3,
  /** The same for a machine that shakes all of a compressed picture: a seventh, since the codec's products reach a tenth. */
  machineEnergy: 0.02,
  /** A fundamental goes before its harmonic if it has this share of that one's amplitude. A machine's half order has less. */
  fundamental: 0.5,
};

export type Parameters = typeof PARAMETERS;
