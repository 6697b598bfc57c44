// Reads and colours a call as `carbon dump` prints it.
import { element } from './dom.js';
import { chosenObject, labels } from './selection.js';
import { visible } from './words.js';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|<[^>]*>?|NaN\(\w+\)|[\w$]+: |[\w#|.+-]+|./gs;

export type Value = string | { readonly list: boolean; readonly members: readonly (readonly [string, Value])[] };

function objectLink(type: string, id: number): HTMLElement {
  const label = labels.value[id];
  const link = element('a', { className: 'object', href: '#' }, `${type}#${id}`);
  link.onclick = (event) => {
    event.preventDefault();
    event.stopPropagation();
    chosenObject.set({ type, id });
  };
  if (label) link.append(element('span', 'label', visible(label)));
  return link;
}

export function coloured(token: string): Node {
  const handle = /^(\w+)#(\d+)$/.exec(token);
  if (handle) return objectLink(handle[1], Number(handle[2]));
  if (token.startsWith('"')) return element('span', 'string', token);
  if (token.endsWith(': ') || token === 'null') return element('span', 'faint', token);
  if (/^(-?\d|<|NaN|-?Infinity)/.test(token)) return element('span', 'number', token);
  return /^\w/.test(token) ? element('span', 'constant', token) : new Text(token);
}

export const isWork = (name: string): boolean =>
  /^(vkCmd(Draw|Dispatch|Clear|Blit|Resolve|ExecuteGenerated)|gl((Multi)?Draw(Arrays|Elements|Range)|Dispatch|Clear$|ClearBuffer|Blit)|clEnqueue(NDRange|Task))/.test(
    name,
  );

/** What every call of its kind says alike, and so only takes room in a line. */
const ROUTINE =
  /"[^"\\]*(?:\\.[^"\\]*)*"|(?<=\()(?:commandBuffer|device): \w+#\d+(?:, )?|sType: \w+, (?:pNext: \[\](?:, )?)?|(?:, )?(?:error: GL_NO_ERROR|clientArrays: null)/g;

/** A call in one line, in brief. */
export function callLine(text: string): Node[] {
  const brief = text.replace(ROUTINE, (found) => (found.startsWith('"') ? found : ''));
  const [name = '', ...tokens] = brief.match(TOKEN) ?? [];
  if (!tokens.length) return [coloured(name)];
  return [element('span', isWork(name) ? 'name work' : 'name', name), ...tokens.map(coloured)];
}

/** Splits a whole call into its name, and its arguments followed by its result. */
export function parseCall(text: string): { name: string; members: (readonly [string, Value])[] } {
  const tokens = (text.match(TOKEN) ?? []).filter((token) => token !== ',' && token !== ' ');
  let at = 2;
  const membersUntil = (end: string): [string, Value][] => {
    const members: [string, Value][] = [];
    while (at < tokens.length && tokens[at] !== end) {
      members.push([end === ']' ? `${members.length}` : tokens[at++].slice(0, -2), value()]);
    }
    at++;
    return members;
  };
  const value = (): Value => {
    const token = tokens[at++] ?? '';
    return token === '[' || token === '{'
      ? { list: token === '[', members: membersUntil(token === '[' ? ']' : '}') }
      : token;
  };
  const members = membersUntil(')');
  if (tokens[at++] === '=') members.push(['result', value()]);
  return { name: tokens[0], members };
}
