// HTML and SVG in which text stays text.

export class Markup {
  constructor(readonly text: string) {}
}

type Value = string | number | false | undefined | Markup | readonly Value[];

const write = (value: Value): string => {
  if (Array.isArray(value)) return value.map(write).join('');
  if (value instanceof Markup) return value.text;
  // XML allows no control characters, even as references.
  const text = value === false || value === undefined ? '' : String(value).replace(/[^\P{Cc}\t\n]/gu, '');
  return text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
};

/** Every value is escaped, unless this function made it. */
export const html = (strings: TemplateStringsArray, ...values: Value[]): Markup =>
  new Markup(String.raw({ raw: strings }, ...values.map(write)));
