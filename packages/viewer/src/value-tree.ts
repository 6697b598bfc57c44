import { callLine, coloured, type Value } from './call-text.js';
import { button, element } from './dom.js';
import { grouped, visible } from './words.js';

type Members = readonly (readonly [string, Value])[];

const AT_ONCE = 200;
/** A structure starts open if it and those around it are this small. */
const SMALL = 16;

function leaf(token: string): Node[] {
  if (/^[a-z]\w*\(/.test(token)) return callLine(token);
  if (token.startsWith('"') && token.includes('\\n')) {
    return [
      element('pre', 'string', JSON.parse(token).split(/\r?\n/).map(visible).join('\n').replaceAll('\\u0009', '\t')),
    ];
  }
  return token.startsWith('"')
    ? [coloured(token)]
    : token.split(/(\|)/).map((piece) => (piece === '|' ? new Text(' | ') : coloured(piece)));
}

function member(key: string, value: Value, depth: number): HTMLElement {
  const title = element('span', 'faint', `${visible(key)}: `);
  if (typeof value === 'string') return element('div', 'leaf', title, ...leaf(value));
  const { list, members } = value;
  if (
    members.length <= SMALL &&
    members.every(([, item]) => list && typeof item === 'string' && item.length < 40 && !item.endsWith(')'))
  ) {
    const items = members.flatMap(([, item], at) => [at ? ', ' : '', coloured(item as string)]);
    return element('div', 'leaf', title, list ? '[' : '{', ...items, list ? ']' : '}');
  }
  const details = element('details', {}, element('summary', {}, title, list ? `[${grouped(members.length)}]` : '{…}'));
  const fill = (): void => {
    if (details.open && details.children.length === 1) details.append(valueTree(members, depth + 1));
  };
  const deep = list && members.some(([, item]) => typeof item !== 'string');
  details.open = depth < 3 && members.length <= (deep ? 4 : SMALL);
  details.ontoggle = fill;
  fill();
  return details;
}

/** Members that open into theirs. What is folded, or far down a long list, is built only when it is asked for. */
export function valueTree(members: Members, depth = 0): HTMLElement {
  const tree = element('div', 'values');
  const showFrom = (start: number): void => {
    tree.append(...members.slice(start, start + AT_ONCE).map(([key, value]) => member(key, value, depth)));
    const left = members.length - start - AT_ONCE;
    if (left <= 0) return;
    const more = button('', () => showFrom(start + AT_ONCE), `${grouped(left)} more`);
    more.addEventListener('click', () => more.remove());
    tree.append(more);
  };
  showFrom(0);
  return tree;
}

const tokenOf = (value: unknown): string =>
  typeof value === 'string' && /^[\w|]+$/.test(value) ? value : JSON.stringify(value);

const inside = (json: object): string =>
  Object.entries(json)
    .map(([key, value]) => (Array.isArray(json) ? '' : `${key}: `) + inline(value))
    .join(', ');

function inline(value: unknown): string {
  if (typeof value !== 'object' || !value) return tokenOf(value);
  return Array.isArray(value) ? `[${inside(value)}]` : `{${inside(value)}}`;
}

/** Parsed JSON as the members of a tree. A short call that set some state is shown in one line. */
export function membersOfJson(json: object): Members {
  return Object.entries(json).map(([key, value]) => {
    if (typeof value !== 'object' || !value) return [key, tokenOf(value)];
    const call = value.name && value.args && `${value.name}(${inside(value.args)})`;
    return [key, call && call.length < 300 ? call : { list: Array.isArray(value), members: membersOfJson(value) }];
  });
}
