import { readFileSync } from 'node:fs';
import { packagePath } from '../../platform/package-path.js';

/** Text that is already HTML. Anything else that goes into a page is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

export function escapeText(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(render).join('');
  return content === false || content === undefined ? '' : escapeText(String(content));
}

export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, index) => part + render(contents[index])).join(''));
}

export function asset(name: string): Markup {
  return new Markup(readFileSync(packagePath(`src/report/html/assets/${name}`), 'utf8'));
}

/** A column whose heading starts with `#` holds numbers. */
export function table(headings: readonly string[], rows: readonly (readonly Content[])[]): Markup {
  const kinds = headings.map((heading) => (heading.startsWith('#') ? 'number' : 'text'));
  const head = headings.map(
    (heading, column) => markup`<th class="${kinds[column]}">${heading.replace(/^#/, '')}</th>`,
  );
  const body = rows.map(
    (row) => markup`<tr>${row.map((cell, column) => markup`<td class="${kinds[column]}">${cell}</td>`)}</tr>`,
  );
  return markup`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function section(heading: string, ...contents: Content[]): Markup {
  return markup`<section><h2>${heading}</h2>${contents}</section>\n`;
}

/** The policy keeps the page from loading anything, whatever it holds. */
export function page(title: string, subtitle: string, ...contents: Content[]): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${title} · gatewheel</title>
<style>${asset('page.css')}</style>
</head>
<body>
<header><h1>${title}</h1><p>${subtitle}</p></header>
${contents}
</body>
</html>
`.text;
}
