import { byId, download } from './dom.js';
import type { Overview } from './protocol.js';
import { range, tell } from './selection.js';
import { ask } from './server.js';

/** The range of frames in the header, and its button. */
export function trimForm({ name, frames }: Overview): void {
  const { first: least, last: most } = frames;
  byId('range').hidden = least === null;
  if (least === null || most === null) return;
  const inputs = ['first', 'last'].map((id) => Object.assign(byId<HTMLInputElement>(id), { min: least, max: most }));
  const clamped = (frame: number): number => Math.max(least, Math.min(most, Math.floor(frame) || 0));
  range.watch(({ first, last }) => {
    inputs[0].value = `${clamped(first)}`;
    inputs[1].value = `${clamped(last)}`;
  });
  for (const input of inputs) {
    input.onchange = () => {
      const [changed, [first, last]] = [
        clamped(input.valueAsNumber),
        inputs.map(({ valueAsNumber }) => clamped(valueAsNumber)),
      ];
      range.set({ anchor: Math.min(first, changed), first: Math.min(first, changed), last: Math.max(last, changed) });
    };
  }
  const trim = byId<HTMLButtonElement>('trim');
  trim.onclick = async () => {
    const [first, last] = inputs.map(({ value }) => value);
    const file = `${name.replace(/(\.pvrcbn)?(\.parts)?$/, '')}_frames_${first}-${last}.pvrcbn`;
    trim.disabled = true;
    tell(`Trimming frames ${first}-${last}…`);
    try {
      download(file, await (await ask('trim', { first, last })).blob());
      tell(`Downloaded ${file}`);
    } catch (error) {
      tell((error as Error).message);
    }
    trim.disabled = false;
  };
}
