export type Child = Node | string | false | undefined;

/** Makes an element. Strings become text nodes, which is why no text from a trace can become markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> | string = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(
    document.createElement(tag),
    typeof properties === 'string' ? { className: properties } : properties,
  );
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

export const byId = <T extends HTMLElement = HTMLElement>(id: string): T => document.getElementById(id) as T;

export const button = (className: string, onclick: () => unknown, ...children: Child[]): HTMLButtonElement =>
  element('button', { type: 'button', className, onclick }, ...children);

export const note = (text: string): HTMLElement => element('p', 'note', text);

export function download(name: string, file: Blob): void {
  const href = URL.createObjectURL(file);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** An image of a fetched picture. */
export function imageOf(picture: Blob, alt: string): HTMLImageElement {
  const src = URL.createObjectURL(picture);
  return element('img', { src, alt, draggable: false, onload: () => URL.revokeObjectURL(src) });
}
