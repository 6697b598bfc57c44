/** The link of a chain that has this type. */
export function linkOf<Link extends { readonly $type: string }, Type extends Link['$type']>(
  chain: readonly Link[],
  type: Type,
): Extract<Link, { $type: Type }> | undefined {
  return chain.find((link) => link.$type === type) as Extract<Link, { $type: Type }> | undefined;
}
