/** Writes one entry of each table a line, so that a newer registry gives a readable diff. */
export function tablesToJson(tables: object): string {
  const line = ([name, value]: [string, unknown]): string => `${JSON.stringify(name)}:${JSON.stringify(value)}`;
  const sections = Object.entries(tables).map(([name, table]) =>
    typeof table === 'string' ? line([name, table]) : `"${name}":{\n${Object.entries(table).map(line).join(',\n')}\n}`,
  );
  return `{\n${sections.join(',\n')}\n}\n`;
}
