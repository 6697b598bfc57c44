// The panels about the trace as a whole.
import { button, byId, download, element, note } from './dom.js';
import type { Message, Overview, ShaderEntry } from './protocol.js';
import { chosenObject, labels, place } from './selection.js';
import { ask, askJson, askLines } from './server.js';
import { Tab } from './tabs.js';
import { byteSize, grouped, sectionName, visible } from './words.js';

const keepingLines = (text: string): string => text.replace(/[^\n\t\r]+/g, visible);

export function shadersTab(): void {
  new Tab('Shaders', async (tab, signal) => {
    const shaders = await askJson<ShaderEntry[]>('shaders', {}, signal);
    if (!shaders.length) return tab.say('The trace has no shaders.');
    const code = element('pre', 'code');
    const titleOf = ({ id, fileName, size }: ShaderEntry): string =>
      `${fileName} · ${byteSize(size)} ${visible(labels.value[id] ?? '')}`;
    const choice = element(
      'select',
      { ariaLabel: 'Shader' },
      ...shaders.map((shader) => element('option', {}, titleOf(shader))),
    );
    const chosen = (): ShaderEntry => shaders[choice.selectedIndex];
    const fetchCode = async (signal: AbortSignal): Promise<void> => {
      code.textContent = keepingLines(await (await ask('shader-text', { index: chosen().index }, signal)).text());
    };
    choice.onchange = () => tab.work(fetchCode);
    const save = async (): Promise<void> =>
      download(chosen().fileName, await (await ask('shader-file', { index: chosen().index })).blob());
    const uses = button('', () => chosenObject.set({ type: 'Shader', id: chosen().id }), 'Uses');
    tab.show(
      element(
        'div',
        'option',
        choice,
        uses,
        button('', () => tab.work(save), 'Download'),
      ),
      code,
    );
    await fetchCode(signal);
  });
}

function messageRow(overview: Overview, { level, text, section, number }: Message): HTMLElement {
  const severe = /error|validation|fatal|check/.test(level);
  const where =
    section !== undefined &&
    button(
      'link',
      () => place.set({ section, number: number ?? undefined }),
      `${sectionName(overview, section)} · ${number ?? 'added'}`,
    );
  return element(
    'div',
    'message',
    element('span', severe ? 'label error' : 'label', visible(level)),
    where,
    element('p', {}, keepingLines(text)),
  );
}

export function messagesTab(overview: Overview): void {
  new Tab('Messages', async (tab, signal) => {
    const [recorded, replayed] = [element('div'), element('div')];
    const validate = async (signal: AbortSignal): Promise<void> => {
      replayed.replaceChildren(note('Replaying…'));
      const found = await askJson<Message[]>('validate', {}, signal).catch((error): Message[] => [
        { level: 'error', text: error.message },
      ]);
      replayed.replaceChildren(
        ...(found.length ? found.map((message) => messageRow(overview, message)) : [note('Validation found nothing.')]),
      );
    };
    if (overview.replays) replayed.append(button('', () => tab.work(validate), 'Replay with validation'));
    tab.show(
      element('h3', {}, 'From the recording'),
      recorded,
      overview.replays && element('h3', {}, 'From a replay'),
      replayed,
    );
    for await (const message of askLines<Message>('messages', {}, signal))
      recorded.append(messageRow(overview, message));
    if (!recorded.children.length)
      recorded.append(note('None were recorded. The option apiValidation.enable records them.'));
  });
}

function searchFor(text: string): void {
  const input = byId<HTMLInputElement>('search');
  input.value = text;
  input.dispatchEvent(new Event('input'));
}

export function traceTab({ facts, callsByName }: Overview): void {
  new Tab('Trace', async (tab, signal) => {
    const memory = element('pre', 'code', 'Measuring memory…');
    const row = (title: Node | string, value: string) =>
      element('tr', {}, element('th', {}, title), element('td', {}, value));
    tab.show(
      element('table', {}, ...facts.map(([title, lines]) => row(title, lines.join('\n')))),
      memory,
      element('h3', {}, 'Calls by name'),
      element(
        'table',
        'counts',
        ...Object.entries(callsByName).map(([name, count]) =>
          row(
            button('link', () => searchFor(`${name}(`), name),
            grouped(count),
          ),
        ),
      ),
    );
    memory.textContent = (await (await ask('memory', {}, signal)).text()).trim();
  });
}
