export interface CommandRow {
  name: string;
  /** Why a replay leaves it out, if it does. */
  notReplayed?: string;
  trimmed: boolean;
}

/** A core version or an extension. */
export interface Section {
  name: string;
  hidden?: string;
  commands: CommandRow[];
}

export interface ApiCoverage {
  title: string;
  /** Says where the list comes from, and what becomes of anything that is not on it. */
  note: string;
  sections: Section[];
}

const INTRODUCTION = `# Coverage

Every command and extension that Carbon knows, and what it does with each. This page is generated from the API models
and the trim's effect tables: \`npx vitest run tests/coverage -u\` rewrites it, and a test fails while it is out of date.

A command is **recorded, replayed and trimmed** unless a mark follows its name:

| Mark | Meaning |
| --- | --- |
| † | Recorded, but a replay has no need to make the call. Each API has a table of the reasons. |
| ‡ | Recorded and replayed, but a trim does not know its effects. It keeps every such call before the cut, and says so. |

A **hidden** extension is not reported to the program, so that the program takes a path that can be replayed.
The tests run on software drivers, so a command that none of them has is generated from the model but has never been run.
`;

const code = (name: string): string => `\`${name}\``;
const sentence = (text: string): string => text[0].toUpperCase() + text.slice(1).replace(/\.?$/, '.');
const marked = ({ name, notReplayed, trimmed }: CommandRow): string =>
  code(name) + (notReplayed ? '†' : trimmed ? '' : '‡');

function table(headings: string[], rows: string[][]): string {
  return [headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |\n`).join('');
}

function apiPart({ title, note, sections }: ApiCoverage): string {
  const shown = sections.filter(({ hidden }) => !hidden);
  const commands = [...new Map(shown.flatMap((section) => section.commands).map((row) => [row.name, row])).values()];
  const reasons = commands.flatMap(({ notReplayed }) => notReplayed ?? []);
  const skipped = [...new Set(reasons)].map((reason) => [
    sentence(reason),
    `${reasons.filter((each) => each === reason).length}`,
  ]);
  const hidden = sections.flatMap(({ hidden, name, commands }) =>
    hidden ? [[code(name), sentence(hidden), commands.map((row) => code(row.name)).join(', ')]] : [],
  );
  return [
    `## ${title}\n`,
    `${note}\n`,
    `${commands.length} commands are recorded. A trim does not know the effects of ${commands.filter((row) => marked(row).endsWith('‡')).length}.\n`,
    `### ${title}: recorded\n`,
    table(
      ['Version or extension', 'Commands'],
      shown
        .filter((section) => section.commands.length)
        .map(({ name, commands }) => [code(name), commands.map(marked).join(', ')]),
    ),
    `These add no command: ${shown
      .filter((section) => !section.commands.length)
      .map(({ name }) => code(name))
      .join(', ')}.\n`,
    `### ${title}: not replayed\n`,
    table(['Why', 'Commands'], skipped),
    `### ${title}: hidden\n`,
    table(['Name', 'Why', 'Commands'], hidden),
  ].join('\n');
}

export const coveragePage = (apis: ApiCoverage[]): string => [INTRODUCTION, ...apis.map(apiPart)].join('\n');
