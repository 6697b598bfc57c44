import { forSampling, LAYOUT, Recording, type Role } from './recording.js';
import { type Thing, usable, WORDS, World } from './world.js';

/** Each step does nothing when what it needs is missing, so any list of steps is a valid program. */
export class Steps {
  readonly world = new World();
  private kept: Recording[] = [];
  /** Every picture is made anew here: the first buffer is shown, and the second takes a layer's pixels. */
  private readonly page = this.reserved(this.world.make('memory'));
  private readonly picture = this.reserved(this.world.make('buffer', [this.page], 0));
  private readonly staging = this.reserved(this.world.make('buffer', [this.page], WORDS));
  private readonly pictureSets = new Map<Thing, Thing>();

  private get dice() {
    return this.world.dice;
  }

  /** Buffers that share memory overlap wholly, partly or not at all. */
  buffer(): void {
    const { world } = this;
    let memory = this.dice.oneIn(2) ? world.any('memory') : undefined;
    if (!memory) {
      memory = world.make('memory');
      world.emit('write', memory, 0, 2 * WORDS, memory.id);
    }
    world.make('buffer', [memory], (this.dice.below(5) * WORDS) / 4);
  }

  image(): void {
    const image = this.world.make('image');
    const layers = [0, 1].map((index) => this.world.make('layer', [image], index));
    for (const layer of layers) layer.layout = LAYOUT.undefined;
    const source = this.world.any('buffer');
    Recording.now(this.world, (recording) => {
      recording.clear(layers[0]);
      if (source) recording.transfer(layers[1], source, 0, false);
      else recording.clear(layers[1]);
    });
  }

  kernel(): void {
    this.world.make('kernel', [], this.dice.below(1000));
  }

  set(): void {
    const { world } = this;
    const sampling = this.dice.oneIn(2);
    if (!world.any('buffer') || (sampling && !world.any('layer'))) return;
    const set = world.make('set', [], Number(sampling));
    set.slots = [];
    for (const binding of sampling ? [0, 1] : [0, 1, 2]) this.describe(set, binding);
  }

  /** Rewrites one binding of a set, which may hold stale ones. */
  updateSet(): void {
    const set = this.dice.pick(this.world.things.filter(({ kind, alive }) => kind === 'set' && alive));
    if (!set?.slots) return;
    const binding = this.dice.below(forSampling(set) ? 2 : 3);
    const source = this.world.any('set', (other) => other !== set && forSampling(other) === forSampling(set));
    this.world.release(set);
    if (!source?.slots || this.dice.oneIn(2)) return void this.describe(set, binding);
    this.world.emit('copy-descriptor', set, binding, source);
    const places = forSampling(set) && binding === 1 ? 2 : 1;
    set.slots.splice(binding, places, ...source.slots.slice(binding, binding + places));
  }

  /** A parent may go before its children. */
  destroy(): void {
    const kind = this.dice.pick(
      'buffer memory image layer sampler set kernel commands semaphore event query'.split(' '),
    );
    const thing = this.dice.pick(this.world.things.filter((each) => each.kind === kind && each.alive));
    if (thing) this.world.destroy(thing);
  }

  hostWrite(): void {
    const { world, dice } = this;
    const [memory, source] = [world.any('memory'), world.any('memory')];
    if (!memory || !source) return;
    if (dice.oneIn(3)) world.emit('toggle-mapping', memory);
    world.settle(memory);
    if (!dice.oneIn(4)) return void world.emit('write', memory, ...dice.span(2 * WORDS), world.lines.length);
    world.settle(source);
    world.emit('relay', memory, ...dice.span(2 * WORDS), source);
  }

  work(): void {
    Recording.now(this.world, (recording) => {
      for (let left = this.dice.below(4); left >= 0; left--) recording.addWork(this.kept);
    });
  }

  /** Begins a command buffer that outlives this step, or begins an old one again. */
  begin(): void {
    const old = this.dice.oneIn(3) ? this.dice.pick(this.kept.filter(({ commands }) => commands.alive)) : undefined;
    if (old) {
      this.world.release(old.commands);
      if (old.commands.state !== 'executable' || !usable(old.commands)) this.world.emit('reset', old.commands);
    }
    const role = old?.role ?? (this.dice.pick<Role>(['reused', 'simultaneous', 'secondary', 'draws']) as Role);
    const recording = new Recording(this.world, role, old?.commands);
    this.kept = [...this.kept.filter((each) => each !== old), recording];
    this.extend(recording);
  }

  /** Goes on with a recording, which may have begun frames ago. */
  extend(recording = this.dice.pick(this.inState('recording'))): void {
    recording?.addWork(this.kept);
    recording?.addWork(this.kept);
    if (!this.dice.oneIn(3)) recording?.end();
  }

  resubmit(): void {
    this.dice.pick(this.inState('executable').filter(({ commands }) => !commands.made[0]))?.submit();
  }

  wait(): void {
    this.world.waitAnyFence();
  }

  /** Sets a clear event. Waits for, reads or resets one that is set. */
  event(): void {
    const { world, dice } = this;
    const event = world.any('event') ?? world.make('event');
    const set = !event.state;
    const keep = !set && !dice.oneIn(3);
    // The newer validation layer loses track of an event that both sides set.
    const onHost = set ? event.id % 2 === 0 : dice.oneIn(2);
    if (onHost) world.settle(event);
    if (onHost) world.emit(keep ? 'check-event' : 'host-event', event, keep || set);
    else {
      Recording.now(world, (recording) => {
        recording.emit(keep ? 'wait-event' : 'change-event', event, keep ? event.state === 'host' : set);
        recording.addWork(this.kept);
      });
    }
    if (!keep) event.state = set ? (onHost ? 'host' : 'device') : undefined;
  }

  /** Counts a draw's samples, or reads an earlier count. */
  query(): void {
    const { world, dice } = this;
    const query = world.any('query') ?? world.make('query');
    const [layer, buffer] = [world.any('layer'), world.any('buffer')];
    if (query.state && dice.oneIn(4)) {
      world.settle(query);
      // Lavapipe waits for the whole device before it gives a result.
      world.openGate();
      world.emit('read-query', query);
    } else if (query.state && buffer && !dice.oneIn(3)) {
      Recording.now(world, (recording) => recording.emit('copy-query', query, buffer, dice.below(WORDS)));
    } else if (layer) {
      Recording.now(world, (recording) => {
        recording.emit('reset-query', query);
        recording.pass(layer, query);
      });
      query.state = 'counted';
    }
  }

  /** Shows a hash of every buffer and layer, or of a few, so that a trim has something to leave out. */
  present(): void {
    const { world, dice } = this;
    const sparse = dice.oneIn(2);
    const shown = [...world.all('buffer'), ...world.all('layer')].filter(() => !sparse || dice.oneIn(3));
    Recording.now(world, (recording) => {
      recording.emit('fill', this.picture, 0, WORDS, world.lines.length);
      for (const thing of shown) {
        if (thing.kind === 'layer') recording.transfer(thing, this.staging, 0, true);
        recording.emit(
          'dispatch',
          this.pictureSet(thing.kind === 'layer' ? this.staging : thing),
          thing.id,
          WORDS / 64,
        );
      }
    });
    world.openGate();
    world.emit('present', this.picture);
    if (dice.oneIn(4)) world.emit('acquire');
  }

  private pictureSet(source: Thing): Thing {
    let set = this.pictureSets.get(source);
    if (set) return set;
    set = this.reserved(this.world.make('set', [], 0));
    set.slots = [this.picture, this.picture, source];
    for (const [binding, buffer] of set.slots.entries()) this.world.emit('describe-buffer', set, binding, buffer);
    this.pictureSets.set(source, set);
    return set;
  }

  private describe(set: Thing, binding: number): void {
    const { world } = this;
    const isTexture = forSampling(set) && binding === 1;
    const resource = world.any(isTexture ? 'layer' : 'buffer');
    if (!resource || !set.slots) return;
    set.slots[binding] = resource;
    if (!isTexture) return void world.emit('describe-buffer', set, binding, resource);
    set.slots[2] = (this.dice.oneIn(2) && world.any('sampler')) || world.make('sampler', [], this.dice.below(2));
    world.emit('describe-texture', set, resource, set.slots[2]);
  }

  private inState(state: string): Recording[] {
    return this.kept.filter(({ commands }) => commands.state === state && usable(commands));
  }

  /** Hides a thing from the random choices. */
  private reserved(thing: Thing): Thing {
    return Object.assign(thing, { kind: 'reserved' });
  }
}
