import type { Call } from '@pvrcbn/format';
import type { Commands } from '@pvrcbn/native-capture/gles';
import type { StateTracker } from '../state-tracker.js';
import { Step } from '../step.js';
import type { TrackedObject } from '../tracked-object.js';
import { Written } from '../written.js';
import type { Cells, Key } from './cells.js';
import type { Context, Current, ObjectClass } from './context.js';
import type { Bound, GlObject } from './gl-object.js';
import type { World } from './world.js';

/**
 * One call being applied. GL edits whatever is bound, so a set-up repeats the original calls, in their order: whoever
 * reads a piece of state through this needs the call that last set it.
 */
export class Action {
  readonly tracker: StateTracker;
  step: Step;
  #writes: (() => void)[] | undefined;

  /** @param current Undefined only in a call that needs no context. */
  constructor(
    readonly world: World,
    readonly call: Call,
    readonly current: Current,
  ) {
    this.tracker = world.tracker;
    this.step = new Step(this.tracker, call).need(current?.step);
  }

  get context(): Context {
    return this.current.context;
  }

  /** Puts a step of another class in place of the plain one. */
  become<T extends Step>(step: T): T {
    step.needs = this.step.needs;
    this.step = step;
    return step;
  }

  need(step: Step | undefined): void {
    this.step.need(step);
  }

  needEach(steps: Iterable<Step>): void {
    for (const step of steps) this.step.need(step);
  }

  /**
   * Ends what the call needs in order to succeed, and goes on to what it needs in order to give the same contents.
   * A call that both makes storage and fills it can then be repeated for the storage alone. Returns that first step.
   */
  split(): Step {
    const valid = this.step;
    this.tracker.run(valid);
    this.step = new AfterNeeds(this.tracker, valid);
    return valid;
  }

  /** Splits a call whose needs have all been stated: the first step needs no contents that the device wrote. */
  splitFromContents(): Step {
    const contents = this.step.needs.filter((step) => step instanceof Written);
    this.step.needs = this.step.needs.filter((step) => !(step instanceof Written));
    const valid = this.split();
    this.needEach(contents);
    return valid;
  }

  read<Value>(cells: Cells<Value>, key: Key): Value | undefined {
    const cell = cells.get(key);
    this.step.need(cell?.step);
    return cell?.value;
  }

  readAll(cells: Cells<unknown>): void {
    this.step.need(cells.gathered(this.tracker));
  }

  /** The object at one of the context's binding points. */
  bound<T extends GlObject>(key: Key, Class: ObjectClass<T>): T | undefined {
    const object = this.read(this.context.state, key)?.object;
    return object instanceof Class ? object : undefined;
  }

  /** Likewise, where the name 0 is an object too. */
  boundOrDefault<T extends GlObject>(key: Key, Class: ObjectClass<T>, type: string, defaultKey = type): T {
    return this.bound(key, Class) ?? this.context.defaultObject(defaultKey, () => new Class(this.tracker, type, 0));
  }

  /** The object with an id, which the call then needs. */
  object<T extends GlObject>(id: number, Class: ObjectClass<T>): T | undefined {
    const object = id ? this.world.find(id) : undefined;
    this.step.need(object);
    return object instanceof Class ? object : undefined;
  }

  /** Makes an object that this call creates. */
  create<T extends GlObject>(id: number, Class: ObjectClass<T>, type: string): T {
    const object = this.tracker.create(new Class(this.tracker, type, id)).need(this.step);
    object.creation = this.step;
    if (type.startsWith('GL')) {
      object.group = this.context.group;
      object.group.objects.add(object);
    }
    return object;
  }

  /** The object that a call binds. Binding a name makes it an object, even one that was never generated. */
  binding<T extends GlObject>(id: number, Class: ObjectClass<T>, type: string): T | undefined {
    if (!id) return undefined;
    const object = this.object(id, Class) ?? this.create(id, Class, type);
    this.step.need(object);
    if (!object.everBound) object.need(this.step);
    object.everBound = true;
    return object;
  }

  set(cells: Cells<Bound>, key: Key, value?: Bound): void {
    cells.set(key, this.step, value);
  }

  /** What this call leaves in an object. */
  written(into: TrackedObject, bakeable: boolean): Written {
    const written = new WrittenInContext(this.tracker, this.step, into, bakeable);
    written.context = this.current?.context;
    return written;
  }

  /** Puts off a write, so that the call's other reads see what was there before. */
  afterReading(write: () => void): void {
    this.#writes ??= [];
    this.#writes.push(write);
  }

  finish(): void {
    if (this.#writes) for (const write of this.#writes) write();
    if (this.step instanceof AfterNeeds) this.step.valid.order = this.tracker.tick();
    this.tracker.run(this.step);
  }
}

export class WrittenInContext extends Written {
  context: Context | undefined;
}

/** The contents that a call gives, apart from the call. What they are made from must be written before the call is. */
class AfterNeeds extends Step {
  constructor(
    tracker: StateTracker,
    readonly valid: Step,
  ) {
    super(tracker);
    this.need(valid);
  }
}

export type Effect<Name extends keyof Commands = keyof Commands> = (
  action: Action,
  args: Commands[Name]['args'],
  result: Commands[Name]['result'],
) => unknown;

/** The effects of commands, by their core names. One that returns a promise is awaited. */
export type Effects = { readonly [Name in keyof Commands]?: Effect<Name> };

/** Gives several commands one effect. */
export function each<const Name extends keyof Commands>(names: readonly Name[], effect: Effect<Name>): Effects {
  return Object.fromEntries(names.map((name) => [name, effect]));
}
