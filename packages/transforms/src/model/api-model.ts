import type { Call } from '@pvrcbn/format';
import type { Address } from '../core/address.js';
import type { Action, ResourceUse, Usage } from './trace-state.js';

/** The work of one call. Its methods read the model, so they hold only until the next call. */
export interface Work {
  readonly action: Action;
  resources(): ResourceUse[];
  pipeline?(): number | undefined;
  shaders?(): number[];
  /** All that the framebuffer has attached, where an API has no command that begins a pass. */
  targets?(): number[];
}

/** A call at the point where it takes effect. */
export interface ExecutedCall {
  readonly call: Call;
  /** It starts with -1 if the call, or the submit that runs it, has no number. */
  readonly address: Address;
  readonly labels: readonly string[];
  work(): Work | undefined;
}

/** Follows what is alive and bound in one API. It keeps no history. */
export interface ApiModel {
  /** Reads the bulk data that tells what a call's shaders use. Without it, they count as using all that is bound. */
  readShaders?(call: Call): Promise<void> | undefined;
  /** What runs at a call that has not been observed yet: the call itself, nothing, or the commands of a submit too. */
  execute(call: Call): Iterable<ExecutedCall>;
  /** Applies a call's effects on the host. */
  observe(call: Call): void;
}

export const addressOf = ({ number }: Call): Address => [number ?? -1];

type Place = Pick<ResourceUse, 'view' | 'set' | 'binding' | 'element'>;
export type Access = 'read' | 'write' | 'modify';

/** Gathers the resources of one action. */
export class ResourceList {
  readonly uses: ResourceUse[] = [];

  add(resource: number | undefined, usage: Usage, access: Access, place?: Place): this {
    if (resource) this.uses.push({ resource, usage, reads: access !== 'write', writes: access !== 'read', ...place });
    return this;
  }
}

/** The work of a call that reads some resources and writes others. */
export function transfer(sources: readonly (number | undefined)[], targets: readonly (number | undefined)[]): Work {
  const list = new ResourceList();
  for (const id of sources) list.add(id, 'transfer', 'read');
  for (const id of targets) list.add(id, 'transfer', 'write');
  return { action: 'transfer', resources: () => list.uses };
}
