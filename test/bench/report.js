export const misses = [];

function judged(value, isMet, target) {
  const text = `${Number.isInteger(value) ? value : value.toFixed(value < 10 ? 3 : 1)} (${target})`;
  if (!isMet) misses.push(text);
  return isMet ? text : `${text} MISSED`;
}

export const atMost = (value, limit) => judged(value, value <= limit, `≤ ${limit}`);
export const atLeast = (value, limit) => judged(value, value >= limit, `≥ ${limit}`);
export const within = (value, low, high) => judged(value, value >= low && value <= high, `${low}–${high}`);

export const row = (...cells) =>
  console.log(
    `| ${cells.map((cell) => (typeof cell === 'number' ? Number(cell.toPrecision(3)) : cell)).join(' | ')} |`,
  );

export function heading(...names) {
  row(...names);
  row(...names.map(() => '---'));
}

export const quantile = (values, share) =>
  [...values].sort((a, b) => a - b)[Math.floor(share * (values.length - 1))];

/** The median of each figure, over turns that each give a list of them. */
export const medians = (turns) =>
  turns[0].map((_, at) =>
    quantile(
      turns.map((turn) => turn[at]),
      0.5,
    ),
  );
