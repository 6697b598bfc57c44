import type { OpenClCall } from '@pvrcbn/native-capture/opencl';

/** Follows the name of each OpenCL kernel. */
export class KernelNames {
  readonly #names = new Map<number, string | null | undefined>();

  of(kernel: number): string | undefined {
    return this.#names.get(kernel) ?? undefined;
  }

  /** Give it the calls that succeeded. */
  observe(call: OpenClCall): void {
    if (call.name === 'clCreateKernel') this.#names.set(call.result, call.args.kernel_name);
    else if (call.name === 'clCloneKernel') this.#names.set(call.result, this.of(call.args.source_kernel));
    else if (call.name === 'clCreateKernelsInProgram')
      for (const [at, kernel] of call.args.kernels?.entries() ?? [])
        this.#names.set(kernel, call.args.kernel_names?.[at]);
  }
}
