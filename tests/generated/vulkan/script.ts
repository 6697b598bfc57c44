import { type Arguments, encodeCall, parametersOf, Variable } from './encode-call.js';

/** What tests/programs/script/machine.cpp offers besides Vulkan. */
export interface HostFunction {
  allocateHost: [size: number];
  loadShader: [name: string];
  writePattern: [to: unknown, size: unknown, seed: number, mask: number];
  copyBytes: [to: unknown, from: unknown, size: number];
  expectAtMost: [size: Variable, limit: number];
  log: [program: number, label: number, from: unknown, size: number];
  onThread: [lines: number];
  present: [];
}

/** What becomes of a call's result. By default, a VkResult must be VK_SUCCESS. */
export interface Ending {
  readonly into?: Variable;
  readonly expect?: number;
  readonly until?: number;
}

/** Calls, in order. They are written out only at the end, so an argument may be a number that is still growing. */
export class Lines {
  readonly calls: { name: string; args: Arguments | unknown[]; ending: Ending }[] = [];

  vk(name: string, args: Arguments, ending?: Ending): void {
    this.calls.push({ name, args, ending: ending ?? (parametersOf(name).result === 'VkResult' ? { expect: 0 } : {}) });
  }

  host<Name extends keyof HostFunction>(name: Name, args: HostFunction[Name], into?: Variable): void {
    this.calls.push({ name, args, ending: into ? { into } : {} });
  }

  encode(): string[] {
    return this.calls.map(({ name, args, ending }) => {
      const [kind, operand] = Object.entries(ending)[0] ?? [];
      return `${encodeCall(name, args)}${kind ? ` :${kind} ${operand instanceof Variable ? operand.id : operand}` : ''}`;
    });
  }

  /** For people. It leaves out the barrier that follows every command. */
  describe(): string[] {
    const plain = (_: string, value: unknown) => (typeof value === 'bigint' ? 'WHOLE_SIZE' : value);
    return this.calls
      .filter(
        ({ name, args }) =>
          name !== 'vkCmdPipelineBarrier' || 'pImageMemoryBarriers' in args || 'pBufferMemoryBarriers' in args,
      )
      .map(({ name, args, ending }) => `${name} ${JSON.stringify({ ...args, ...ending, expect: undefined }, plain)}`)
      .map((line) => line.replaceAll('"', ''));
  }
}

/** The parts of a frame. Each program has a turn in `body` and in `tail`, and nothing waits in `tail`. */
class Frame {
  readonly head = new Lines();
  readonly body: Lines[] = [];
  readonly collect = new Lines();
  readonly tail: Lines[] = [];
}

/** The script of a batch: its frames, and the objects that its programs share. */
export class Script {
  readonly frames: Frame[];
  /** Before all else, after the last frame, and after the shared objects are destroyed. */
  readonly opening = new Lines();
  readonly ending = new Lines();
  readonly closing = new Lines();
  readonly #shared = new Map<string, { variable: Variable; frame: number; creation: Lines; destruction: Lines }>();
  #variables = 1;

  constructor(frames: number) {
    this.frames = Array.from({ length: frames }, () => new Frame());
  }

  nextId(): number {
    return this.#variables++;
  }

  variable(name: string): Variable {
    return new Variable(this.nextId(), name);
  }

  /** Makes an object once, at the start of the first frame in which any program asks for it. */
  shared(key: string, frame: number, create: (creation: Lines, destruction: Lines) => Variable): Variable {
    let entry = this.#shared.get(key);
    if (!entry) {
      const [creation, destruction] = [new Lines(), new Lines()];
      entry = { variable: create(creation, destruction), frame, creation, destruction };
      this.#shared.set(key, entry);
    }
    entry.frame = Math.min(entry.frame, frame);
    return entry.variable;
  }

  /** After the frame `pausing`, so many more frames pass in which nothing happens. */
  text(threads: number, pausing = 0, idleFrames = 0): string {
    const shared = [...this.#shared.values()];
    const turns = (all: Lines[], count: number) => [
      ...all.flatMap((turn) => ['turn', ...turn.encode()]),
      `run ${count}`,
    ];
    const frames = this.frames.flatMap(({ head, body, collect, tail }, number) => [
      ...shared.filter(({ frame }) => frame === number).flatMap(({ creation }) => creation.encode()),
      ...head.encode(),
      // Each frame hands the programs to other threads.
      ...turns([...body.slice(number), ...body.slice(0, number)], threads),
      ...collect.encode(),
      ...turns(tail, threads),
      ...new Array(number === pausing ? 1 + idleFrames : 1).fill('present'),
    ]);
    const ending = [this.ending, ...shared.reverse().map(({ destruction }) => destruction), this.closing];
    return [
      `reserveVariables ${this.#variables}`,
      ...this.opening.encode(),
      ...frames,
      ...ending.flatMap((lines) => lines.encode()),
      '',
    ].join('\n');
  }

  describe(): string[] {
    return this.frames.flatMap(({ head, body, collect, tail }, number) => [
      `// Frame ${number}`,
      ...[head, ...body, collect, ...tail].flatMap((lines) => lines.describe()),
    ]);
  }
}
