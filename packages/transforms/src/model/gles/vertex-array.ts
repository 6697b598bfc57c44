import type { GlesCall } from '@pvrcbn/native-capture/gles';

/** The buffers of one vertex array object. */
export class VertexArray {
  elements = 0;
  /** By binding. */
  readonly buffers = new Map<number, number>();
  readonly #enabled = new Set<number>();
  /** By attribute. One that is missing has the binding of its own index. */
  readonly #bindings = new Map<number, number>();

  /** The binding that an attribute reads, unless its array is disabled. */
  bindingOf(attribute: number): number | undefined {
    return this.#enabled.has(attribute) ? (this.#bindings.get(attribute) ?? attribute) : undefined;
  }

  run(call: GlesCall, arrayBuffer: number): void {
    switch (call.name) {
      case 'glEnableVertexAttribArray':
        this.#enabled.add(call.args.index);
        break;
      case 'glDisableVertexAttribArray':
        this.#enabled.delete(call.args.index);
        break;
      case 'glVertexAttribPointer':
      case 'glVertexAttribIPointer':
        this.buffers.set(call.args.index, arrayBuffer);
        this.#bindings.delete(call.args.index);
        break;
      case 'glVertexAttribDivisor':
        this.#bindings.delete(call.args.index);
        break;
      case 'glVertexAttribBinding':
        this.#bindings.set(call.args.attribindex, call.args.bindingindex);
        break;
      case 'glBindVertexBuffer':
        this.buffers.set(call.args.bindingindex, call.args.buffer);
        break;
    }
  }
}
