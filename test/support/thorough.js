/** With THOROUGH=1, tests that try a sample of their cases try them all. */
export const THOROUGH = Boolean(process.env.THOROUGH);
