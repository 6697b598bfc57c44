import type { cl_kernel_arg, OpenClCall } from '@pvrcbn/native-capture/opencl';

export interface Kernel {
  readonly name: string | undefined;
  readonly program: number;
  /** By index. A pointer into SVM has its allocation as its `memory`. */
  readonly args: Map<number, cl_kernel_arg>;
  /** The SVM allocations that it declares it reaches through stored pointers. */
  indirect?: readonly number[];
}

/** Follows each kernel's function and arguments. */
export class Kernels {
  readonly #all = new Map<number, Kernel>();

  get(id: number): Kernel | undefined {
    return this.#all.get(id);
  }

  forget(id: number): void {
    this.#all.delete(id);
  }

  /** Give it the calls that succeeded. */
  observe(call: OpenClCall): void {
    if (call.name === 'clCreateKernel') this.#create(call.result, call.args.program, call.args.kernel_name);
    else if (call.name === 'clCreateKernelsInProgram') {
      for (const [at, kernel] of call.args.kernels?.entries() ?? [])
        this.#create(kernel, call.args.program, call.args.kernel_names?.[at]);
    } else if (call.name === 'clCloneKernel') {
      const source = this.#all.get(call.args.source_kernel);
      if (source) this.#all.set(call.result, { ...source, args: new Map(source.args) });
    } else if (call.name === 'clSetKernelArgSVMPointer') {
      this.#all.get(call.args.kernel)?.args.set(call.args.arg_index, { memory: call.args.arg_value.allocation });
    } else if (call.name === 'clSetKernelExecInfo') {
      const [kernel, { pointers }] = [this.#all.get(call.args.kernel), call.args.param_value];
      if (kernel && pointers) kernel.indirect = pointers.map(({ allocation }) => allocation);
    } else if (call.name === 'clSetKernelArg')
      this.#all.get(call.args.kernel)?.args.set(call.args.arg_index, call.args.arg_value);
  }

  #create(id: number, program: number, name: string | null | undefined): void {
    this.#all.set(id, { name: name ?? undefined, program, args: new Map() });
  }
}
