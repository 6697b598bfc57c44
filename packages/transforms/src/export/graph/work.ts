import type { Call } from '@pvrcbn/format';
import { enumName } from '../../inspect/enum-name.js';

/** A pass, a dispatch, a transfer or a present, with the ids of the resources that it touches. */
export interface Work {
  /** Its first call or subcommand. */
  readonly address: string;
  readonly name: string;
  /** The debug label around it. */
  readonly label?: string;
  draws: number;
  readonly reads: Set<number>;
  readonly writes: Set<number>;
}

export interface Resource {
  /** Such as `image`. */
  readonly kind: string;
  /** Such as `64x64 R8G8B8A8_UNORM`. */
  readonly detail?: string;
  /** The name that the program gave it. */
  name?: string;
}

/** Gathers a frame's work, and what is known of resources. */
export class WorkList {
  readonly work: Work[] = [];
  readonly resources = new Map<number, Resource>();

  add(
    address: string | number | null,
    name: string,
    reads: Iterable<number> = [],
    writes: Iterable<number> = [],
    label?: string,
  ): Work {
    const work = {
      address: `${address ?? 'added'}`,
      name,
      label,
      draws: 0,
      reads: new Set(reads),
      writes: new Set(writes),
    };
    this.work.push(work);
    return work;
  }

  name(id: number, name: string | null): void {
    const resource = this.resources.get(id);
    if (resource) resource.name = name ?? undefined;
  }
}

/** Gets each call of one API, and may return a promise. It lists work only for those in the frame. */
export type WorkReader = (call: Call, inFrame: boolean) => unknown;

/** The name of an image's format, less the prefix that all have. */
export const formatName = (call: Call, type: string, value: number): string =>
  enumName(call, type, value).replace(/^(VK_FORMAT|GL)_/, '');
