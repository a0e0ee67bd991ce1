/** With THOROUGH=1, tests that try a sample of their cases try them all. */
export const THOROUGH = Boolean(process.env.THOROUGH);

/** Every so many of the cases, or all of them. */
export const sampleOf = (cases, every, first = 0) =>
  cases.filter((_, at) => THOROUGH || at % every === first);
