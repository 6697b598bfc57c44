import type { Call } from '@pvrcbn/format';

export interface Usage {
  /** How many were made in the whole trace. */
  count: number;
  /** The most bytes that were alive at once. */
  peakBytes: number;
}

export interface HeapUsage extends Usage {
  readonly physicalDevice: number;
  readonly index: number;
  readonly size: number;
  readonly deviceLocal: boolean;
}

export interface Resource {
  readonly type: string;
  readonly id: number;
  bytes: number;
  description: string;
  label?: string;
}

export interface MemoryReport {
  /** Only Vulkan has heaps. */
  readonly heaps: readonly HeapUsage[];
  readonly resources: Readonly<Record<string, Usage>>;
  readonly largest: readonly Resource[];
}

/** Follows the calls of one API that make, name and destroy things which take memory. */
export interface MemoryReader {
  readonly names: RegExp;
  read(call: Call): void;
}

const LARGEST = 10;

export class Tally<T extends Usage> {
  #bytes = 0;

  constructor(readonly usage: T) {}

  change(bytes: number): void {
    this.#bytes += bytes;
    this.usage.peakBytes = Math.max(this.usage.peakBytes, this.#bytes);
  }
}

export class MemoryLedger {
  readonly heaps: HeapUsage[] = [];
  readonly #kinds = new Map<string, Tally<Usage>>();
  readonly #live = new Map<number, Resource>();
  #largest: Resource[] = [];

  /** Adds a resource, or gives it a new size. */
  set(type: string, id: number, bytes: number, description: string): void {
    if (!id) return;
    const kind = this.#kinds.get(type) ?? new Tally({ count: 0, peakBytes: 0 });
    this.#kinds.set(type, kind);
    const before = this.#live.get(id);
    if (!before) kind.usage.count++;
    kind.change(bytes - (before?.bytes ?? 0));
    this.#live.set(id, { ...before, type, id, bytes, description });
  }

  get(id: number): Resource | undefined {
    return this.#live.get(id);
  }

  label(id: number, label: string | null): void {
    const resource = this.#live.get(id);
    if (resource) resource.label = label || undefined;
  }

  remove(id: number): void {
    const resource = this.#live.get(id);
    if (!resource) return;
    this.#live.delete(id);
    this.#kinds.get(resource.type)?.change(-resource.bytes);
    this.#largest = this.#largestWith([resource]);
  }

  report(): MemoryReport {
    const resources = Object.fromEntries([...this.#kinds].map(([type, { usage }]) => [type, usage]));
    return { heaps: this.heaps, resources, largest: this.#largestWith(this.#live.values()) };
  }

  #largestWith(more: Iterable<Resource>): Resource[] {
    return [...this.#largest, ...more].sort((a, b) => b.bytes - a.bytes || a.id - b.id).slice(0, LARGEST);
  }
}
