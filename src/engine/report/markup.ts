/** HTML that `html` built, and that is therefore safe to put in a page. */
export class Markup {
  constructor(readonly source: string) {}
}

type Part = Markup | string | number | false | undefined | Part[];

function render(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (Array.isArray(part)) return part.map(render).join('');
  if (part === false || part === undefined) return '';
  // Numbers are coordinates, for which a tenth of a pixel is plenty.
  if (typeof part === 'number') return String(Math.round(part * 10) / 10);
  return part.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** Escapes every string that is put in, so that a user's text cannot become markup by an oversight. */
export function html(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(
    literals.map((literal, place) => literal.replace(/\s*\n\s*/g, ' ') + render(parts[place])).join(''),
  );
}
