import { type Thing, usable, WORDS, type World } from './world.js';

/** Values of VkImageLayout. */
export const LAYOUT = { undefined: 0, color: 2, sampled: 5, source: 6, target: 7 };
const ONE_TIME_SUBMIT = 1;
const SIMULTANEOUS_USE = 4;

/** `once` is submitted straight after it is recorded, `secondary` runs outside a pass and `draws` inside one. */
export type Role = 'once' | 'reused' | 'simultaneous' | 'secondary' | 'draws';

/** How far apart two buffers start, in words. */
function distance(a: Thing, b: Thing): number {
  return a.needs[0] === b.needs[0] ? Math.abs(a.made[0] - b.made[0]) : Infinity;
}

export const forSampling = (set: Thing) => set.made[0] === 1;

/** An invocation reads and writes one index, so a source must be the result's very words or none of them. */
function raceFree(set: Thing): boolean {
  const [result, ...sources] = set.slots as Thing[];
  return (
    forSampling(set) || sources.every((source) => distance(result, source) === 0 || distance(result, source) >= WORDS)
  );
}

/** One recording of a command buffer. It knows the layouts that it expects to find, and those that it leaves. */
export class Recording {
  private readonly expects = new Map<Thing, number>();
  private readonly leaves = new Map<Thing, number>();

  constructor(
    private readonly world: World,
    readonly role: Role,
    readonly commands = world.make('commands', [], Number(role === 'secondary' || role === 'draws')),
  ) {
    commands.needs = [];
    commands.state = 'recording';
    if (commands.made[0]) this.emit('begin-secondary', role === 'draws');
    else this.emit('begin', role === 'once' ? ONE_TIME_SUBMIT : role === 'simultaneous' ? SIMULTANEOUS_USE : 0);
  }

  /** Records and submits at once. */
  static now(world: World, record: (recording: Recording) => void): void {
    const idle = world.things.find((thing) => thing.alive && thing.state === 'finished' && !world.inFlight(thing));
    const recording = new Recording(world, 'once', idle);
    record(recording);
    recording.end();
    world.submit(recording.commands);
    recording.noteLayouts();
    Object.assign(recording.commands, { state: 'finished', needs: [] });
  }

  emit(operation: string, ...operands: (Thing | number | boolean | undefined)[]): void {
    this.commands.needs.push(...operands.filter((operand) => typeof operand === 'object'));
    this.world.emit(operation, this.commands, ...operands);
  }

  end(): void {
    this.emit('end');
    this.commands.state = 'executable';
  }

  submit(): void {
    const moved = [...this.expects].filter(([layer, layout]) => layer.layout !== layout);
    if (moved.length > 0) {
      Recording.now(this.world, (before) => {
        for (const [layer, layout] of moved) before.move(layer, layout);
      });
    }
    if (this.role === 'reused') this.world.settle(this.commands);
    this.world.submit(this.commands);
    this.noteLayouts();
  }

  move(layer: Thing, layout: number): void {
    if (!this.expects.has(layer)) this.expects.set(layer, layer.layout as number);
    const from = this.leaves.get(layer) ?? layer.layout;
    if (from !== layout) this.emit('layout', layer, from, layout);
    this.commands.needs.push(layer);
    this.leaves.set(layer, layout);
  }

  clear(layer: Thing): void {
    this.move(layer, LAYOUT.target);
    this.emit('clear', layer, this.seed());
  }

  transfer(layer: Thing, buffer: Thing, area: number, download: boolean): void {
    this.move(layer, download ? LAYOUT.source : LAYOUT.target);
    this.emit('transfer', layer, buffer, area, download);
  }

  /** A pass with one draw, which may sample another layer, or with a secondary's draws. */
  pass(layer: Thing, query?: Thing, inside?: Recording): void {
    const set = inside ? undefined : this.world.any('set', (each) => forSampling(each) && each.slots?.[1] !== layer);
    const texture = this.world.dice.oneIn(2) ? set : undefined;
    if (texture?.slots) this.move(texture.slots[1], LAYOUT.sampled);
    this.move(layer, LAYOUT.color);
    this.emit('begin-pass', layer, Boolean(inside));
    if (inside) this.emit('execute', inside.commands);
    else this.emit('draw', this.area(), this.seed(), texture, query);
    this.emit('end-pass');
  }

  /** Adds one random piece of work, if the objects for it are there. */
  addWork(kept: readonly Recording[]): void {
    const { world } = this;
    const { dice } = world;
    if (this.role === 'draws') return void this.emit('draw', this.area(), this.seed());
    const kind = dice.pick('dispatch fill update copy clear transfer layers pass execute dispatch pass'.split(' '));
    const [buffer, layer] = [world.any('buffer'), world.any('layer')];
    const [first, count] = dice.span(WORDS);
    if (kind === 'dispatch') this.dispatch();
    if (buffer && kind === 'fill') this.emit('fill', buffer, first, count, this.seed());
    if (buffer && kind === 'update') this.emit('update', buffer, first, Math.min(count, 200), this.seed());
    if (buffer && kind === 'copy') {
      const source = world.any('buffer', (other) => distance(buffer, other) >= WORDS);
      if (source) this.emit('copy', source, buffer, count, dice.below(WORDS - count + 1), first);
    }
    if (layer && kind === 'clear') this.clear(layer);
    if (layer && buffer && kind === 'transfer') this.transfer(layer, buffer, this.area(), dice.oneIn(2));
    if (layer && kind === 'layers') this.copyInto(layer);
    if (this.role === 'secondary') return;
    if (layer && kind === 'pass') this.pass(layer);
    if (kind === 'execute') this.execute(kept, layer);
  }

  private dispatch(): void {
    const { world } = this;
    const set = world.any('set', raceFree);
    if (!set?.slots) return;
    if (forSampling(set)) this.move(set.slots[1], LAYOUT.sampled);
    const kernel = !forSampling(set) && world.dice.oneIn(2) ? world.any('kernel') : undefined;
    this.emit('dispatch', set, this.seed(), world.dice.span(WORDS / 64)[1], forSampling(set), kernel);
  }

  private copyInto(layer: Thing): void {
    const source = this.world.any('layer', (other) => other !== layer);
    if (!source) return;
    this.move(source, LAYOUT.source);
    this.move(layer, LAYOUT.target);
    this.emit('copy-layer', source, layer, this.area());
  }

  private execute(kept: readonly Recording[], layer?: Thing): void {
    const ready = kept.filter(
      ({ commands }) => commands.made[0] && commands.state === 'executable' && usable(commands),
    );
    const secondary = this.world.dice.pick(ready);
    if (secondary?.role === 'draws' && layer) this.pass(layer, undefined, secondary);
    if (secondary?.role !== 'secondary') return;
    for (const [each, layout] of secondary.expects) this.move(each, layout);
    this.emit('execute', secondary.commands);
    for (const [each, layout] of secondary.leaves) this.leaves.set(each, layout);
  }

  private noteLayouts(): void {
    for (const [layer, layout] of this.leaves) layer.layout = layout;
  }

  private area = () => (this.world.dice.oneIn(4) ? 0 : 1 + this.world.dice.below(40));
  /** No two pieces of work share one. */
  private seed = () => this.world.lines.length;
}
