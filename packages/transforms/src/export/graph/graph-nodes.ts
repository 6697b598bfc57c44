import type { ExecutedCall } from '../../model/api-model.js';
import type { Usage } from '../../model/trace-state.js';

/** A pass, a dispatch, a transfer or a present, with the ids of the resources that it touches. */
export interface WorkNode {
  /** Its first call or subcommand. */
  readonly address: string;
  readonly name: string;
  /** The debug label around it, or its kernel's name. */
  readonly label?: string;
  draws: number;
  readonly reads: Set<number>;
  readonly writes: Set<number>;
}

/** A pass says what its attachments depend on. Samplers have no contents, and pointers would join every buffer to all. */
const LEFT_OUT: readonly Usage[] = ['inputAttachment', 'sampler', 'address'];

/** Gathers the work of a frame into nodes. Draws join the node of their pass. */
export class GraphNodes {
  readonly nodes: WorkNode[] = [];
  /** With `targets`, the API has no passes, and this is a run of draws and clears to the same framebuffer. */
  #pass?: { node: WorkNode; targets?: string };

  /** @param nameOf Gives the name of a kernel. */
  constructor(private readonly nameOf: (pipeline: number) => string | undefined) {}

  /** Returns the resources that the call touches. */
  add({ call, address, labels, work: workOf }: ExecutedCall): number[] {
    const work = workOf();
    if (!work) return [];
    const uses = work.resources().filter(({ usage }) => !LEFT_OUT.includes(usage));
    const start = (touched: readonly number[] = []): WorkNode => {
      const node = {
        address: address[0] < 0 && address.length === 1 ? 'added' : address.join('.'),
        name: call.name,
        label: call.signature.api === 'opencl' ? this.nameOf(work.pipeline?.() ?? 0) : labels.at(-1),
        draws: 0,
        reads: new Set(touched),
        writes: new Set(touched),
      };
      this.nodes.push(node);
      return node;
    };
    const inPass =
      work.action === 'draw' || (work.action === 'clear' && uses.every(({ usage }) => usage === 'attachment'));
    const targets = inPass ? work.targets?.() : undefined;
    if (targets && this.#pass?.targets !== targets.join())
      this.#pass = { node: start(targets), targets: targets.join() };
    const node = inPass ? this.#pass?.node : start();
    if (!node) return [];
    for (const { resource, usage, reads, writes } of uses) {
      if (!inPass || usage !== 'attachment') {
        if (reads) node.reads.add(resource);
        if (writes) node.writes.add(resource);
      } else if (!reads && !node.draws) node.reads.delete(resource);
    }
    if (work.action === 'draw') node.draws++;
    else if (work.action === 'beginPass') this.#pass = { node };
    else if (!inPass && (work.action === 'dispatch' || this.#interrupts(node))) this.#pass = undefined;
    return [...(targets ?? []), ...uses.map(({ resource }) => resource)];
  }

  /** Whether later draws must come after this node in the graph. */
  #interrupts({ reads, writes }: WorkNode): boolean {
    const pass = this.#pass?.node;
    return (
      [...writes].some((id) => pass?.reads.has(id) || pass?.writes.has(id)) ||
      [...reads].some((id) => pass?.writes.has(id))
    );
  }
}
