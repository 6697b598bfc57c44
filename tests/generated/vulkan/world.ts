import type { Device } from './device.js';
import { Dice } from './dice.js';
import { type Arguments, parametersOf, Variable } from './encode-call.js';
import type { Platform } from './platform.js';
import { type Ending, Lines, type Script } from './script.js';
import { Submissions } from './submissions.js';

/** A Vulkan object of one program. */
export class VulkanObject extends Variable {
  readonly device: Device;
  alive = true;
  /** It is of no use while one of these is not. */
  needs: VulkanObject[] = [];
  /** The number of the last submission that used it. */
  lastUse = 0;
  /** Random steps leave it alone. */
  reserved = false;

  constructor(
    readonly world: World,
    readonly type: string,
    id = world.script.nextId(),
  ) {
    super(id, type[0].toLowerCase() + type.slice(1));
    this.device = world.device;
    world.objects.push(this);
  }

  get usable(): boolean {
    return this.alive && this.needs.every((each) => each.usable);
  }

  /** Itself and all that it needs. */
  closure(found = new Set<VulkanObject>()): Set<VulkanObject> {
    if (found.has(this)) return found;
    found.add(this);
    for (const each of this.needs) each.closure(found);
    return found;
  }

  create(pCreateInfo: Arguments, ...needs: VulkanObject[]): this {
    const command = `vkCreate${this.type}`;
    this.needs.push(...needs);
    this.world.vk(command, { pCreateInfo, [parametersOf(command).params[3].name]: this });
    return this;
  }

  /** Tells it that an object which it needs is about to change. */
  invalidate(): void {}

  emitDestroy(): void {
    const command = `vkDestroy${this.type}`;
    this.world.vk(command, { device: this.device.handle, [parametersOf(command).params[1].name]: this });
  }
}

type Class<T> = abstract new (...args: never[]) => T;

/** One program so far: its objects, and where its next calls go. */
export class World {
  readonly objects: VulkanObject[] = [];
  readonly #submissions = new Map<Device, Submissions>();
  dice = new Dice(0);
  lines = new Lines();
  frame = 0;
  /** The frame's tail, in which a wait could be for another program's blocked submission. */
  inTail = false;
  /** How many command buffers the running step is in the middle of. What they use must keep its contents. */
  openRecordings = 0;
  device: Device;
  /** The device that the program has made for itself, and the objects on it that others would share. */
  own?: { device: Device; shared: Map<string, Variable>; destructions: Lines[] };

  constructor(
    readonly script: Script,
    readonly platform: Platform,
    readonly number: number,
    readonly devices: Device[],
    readonly physicalDevice: Variable,
  ) {
    [this.device] = devices;
  }

  get submissions(): Submissions {
    if (!this.#submissions.has(this.device)) this.#submissions.set(this.device, new Submissions(this));
    return this.#submissions.get(this.device) as Submissions;
  }

  /** Runs `act` on each device that has objects. */
  onEachDevice(act: () => void): void {
    for (const device of this.devices) {
      if (this.objects.some((each) => each.alive && each.device === device)) this.on(device, act);
    }
  }

  on<T>(device: Device, act: () => T): T {
    const before = this.device;
    this.device = device;
    const result = act();
    this.device = before;
    return result;
  }

  /** The device is the current one, unless the arguments name another. */
  vk(name: string, args: Arguments = {}, ending?: Ending): void {
    const onDevice = parametersOf(name).params[0].name === 'device';
    this.lines.vk(name, onDevice ? { device: this.device.handle, ...args } : args, ending);
  }

  /** Creates an object that random steps leave alone. */
  reserve(type: string, pCreateInfo: Arguments): VulkanObject {
    return reserved(new VulkanObject(this, type).create(pCreateInfo));
  }

  /** An object that never changes, which the batch's programs share. */
  shared(key: string, create: (creation: Lines, destruction: Lines) => Variable): Variable {
    const { own } = this;
    if (own?.device !== this.device) return this.script.shared(`${this.device.handle.id} ${key}`, this.frame, create);
    if (!own.shared.has(key)) {
      own.destructions.unshift(new Lines());
      own.shared.set(key, create(this.lines, own.destructions[0]));
    }
    return own.shared.get(key) as Variable;
  }

  /** The living objects of a class on the current device, usable or not. */
  living<T extends VulkanObject>(type: Class<T>): T[] {
    return this.objects.filter((each): each is T => each instanceof type && each.alive && each.device === this.device);
  }

  all<T extends VulkanObject>(type: Class<T>, fits: (object: T) => unknown = () => true): T[] {
    return this.living(type).filter((each) => !each.reserved && each.usable && fits(each));
  }

  any<T extends VulkanObject>(type: Class<T>, fits?: (object: T) => unknown): T | undefined {
    return this.dice.pick(this.all(type, fits));
  }

  /** Waits until the host may change the object, and invalidates the command buffers that use it. */
  release(object: VulkanObject): void {
    this.submissions.settle(object);
    for (const user of this.objects) if (user.needs.includes(object)) user.invalidate();
  }

  destroy(object: VulkanObject): void {
    this.release(object);
    object.alive = false;
    object.emitDestroy();
  }

  /** Destroys what is left on the current device, which must be idle. */
  destroyAll(): void {
    for (const object of this.living(VulkanObject).reverse()) {
      object.alive = false;
      object.emitDestroy();
    }
  }

  /** Adds bytes to what the program has read back. */
  log(from: unknown, size: number): void {
    this.lines.host('log', [this.number, this.frame, from, size]);
  }

  hostMemory(size: number): Variable {
    const pointer = this.script.variable('host');
    this.lines.host('allocateHost', [Math.ceil(size / 4096) * 4096], pointer);
    return pointer;
  }
}

export const reserved = <T extends VulkanObject>(object: T): T => Object.assign(object, { reserved: true });
