import { UsageError } from '@pvrcbn/format';
import type { OpenClCall } from '@pvrcbn/native-capture/opencl';
import { forEachInput, forEachOutput } from '../../../core/handles.js';
import { failed } from '../../../model/opencl/failed.js';
import type { Edit, ExperimentContext } from '../experiment.js';

const PASSES_CODE_ON = /^cl(CompileProgram|LinkProgram|CreateKernel|CloneKernel)/;

export function openClReplaceShader({ warn }: ExperimentContext, shader: number, source: () => string): Edit {
  /** The program, and the programs and kernels that its code gets into. */
  const changed = new Set<number>();
  return (given) => {
    const call = given as OpenClCall;
    if (failed(call)) return undefined;
    if (call.name.startsWith('clCreateProgram') && call.result === shader) {
      if (call.name !== 'clCreateProgramWithSource')
        throw new UsageError(`program ${shader} was not made from source, so source cannot replace it`);
      changed.add(shader);
      return call.with({ count: 1, strings: [source()] });
    }
    if (!changed.size) return undefined;
    if (call.name === 'clCreateProgramWithBinary') {
      warn(`program ${call.result} is loaded as a binary, so it keeps the old code if it was built from ${shader}`);
    } else if (PASSES_CODE_ON.test(call.name)) {
      let reached = false;
      forEachInput(call, (id) => {
        reached ||= changed.has(id);
      });
      if (reached && call.name === 'clCompileProgram') changed.add(call.args.program);
      if (reached) forEachOutput(call, (id) => changed.add(id));
    } else if (call.name === 'clSetKernelArg' && changed.has(call.args.kernel) && call.args.arg_value.input) {
      // The recorder noted that the old code only reads this. The new may write to it, which a trim must know.
      return call.with({ arg_value: { memory: call.args.arg_value.input } });
    }
    return undefined;
  };
}
