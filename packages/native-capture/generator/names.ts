/** The names in a text, between any white space. Overlays list hundreds, and this spares them the quotes. */
export const words = (text: string): string[] => text.trim().split(/\s+/);

export const names = (text: string): ReadonlySet<string> => new Set(words(text));
