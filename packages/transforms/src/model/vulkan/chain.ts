type Link = { readonly $type: string };

/** The structure of that type in a `pNext` chain. */
export function linkOf<Each extends Link, Name extends Each['$type']>(
  holder: { readonly pNext: readonly Each[] } | null | undefined,
  name: Name,
): Extract<Each, { readonly $type: Name }> | undefined {
  return holder?.pNext.find(({ $type }) => $type === name) as Extract<Each, { readonly $type: Name }> | undefined;
}

/** `holder` with members of one structure in its chain replaced. */
export function withLink<
  Holder extends { readonly pNext: readonly Link[] },
  Name extends Holder['pNext'][number]['$type'],
>(
  holder: Holder,
  name: Name,
  change: (link: Extract<Holder['pNext'][number], { readonly $type: Name }>) => object,
): Holder {
  const pNext = holder.pNext.map((link) => (link.$type === name ? { ...link, ...change(link as never) } : link));
  return { ...holder, pNext };
}
