import { CL, type cl_kernel_arg, type OpenClCall } from '@pvrcbn/native-capture/opencl';
import { imageLayout } from '../../edits/opencl/image-layout.js';
import { failed } from '../../opencl/failed.js';
import type { WorkList, WorkReader } from './work.js';

export function openClWork(list: WorkList): WorkReader {
  const kernels = new Map<number, { name?: string; args: Map<number, cl_kernel_arg> }>();
  /** From each sub-buffer to the buffer that holds its bytes. */
  const parents = new Map<number, number>();
  const whole = (...ids: unknown[]): number[] =>
    ids.flatMap((id) => (typeof id === 'number' ? (parents.get(id) ?? id) : []));
  return (given, inFrame) => {
    const call = given as OpenClCall;
    if (failed(call)) return;
    const { name, args, number, result } = given;
    const image = imageLayout(call);
    if (image)
      list.resources.set(result as number, { kind: 'image', detail: `${image.width}x${image.height} ${image.format}` });
    else if (name.startsWith('clCreateBuffer'))
      list.resources.set(result as number, { kind: 'buffer', detail: `${args.size} bytes` });
    else if (call.name === 'clCreateSubBuffer') parents.set(call.result, call.args.buffer);
    else if (call.name === 'clCreateKernel')
      kernels.set(call.result, { name: call.args.kernel_name ?? undefined, args: new Map() });
    else if (call.name === 'clCreateKernelsInProgram')
      for (const kernel of call.args.kernels ?? []) kernels.set(kernel, { args: new Map() });
    else if (call.name === 'clSetKernelArg')
      kernels.get(call.args.kernel)?.args.set(call.args.arg_index, call.args.arg_value);
    else if (call.name === 'clCloneKernel') {
      const source = kernels.get(call.args.source_kernel);
      kernels.set(call.result, { name: source?.name, args: new Map(source?.args) });
    }
    if (!inFrame || !name.startsWith('clEnqueue')) return;
    const subject = whole(args.buffer, args.image);
    const kernel = kernels.get(args.kernel as number);
    if (kernel) {
      const values = [...kernel.args.values()];
      list.add(
        number,
        name,
        whole(...values.map(({ memory, input }) => memory ?? input)),
        whole(...values.map(({ memory }) => memory)),
        kernel.name,
      );
    } else if (name.startsWith('clEnqueueCopy'))
      list.add(number, name, whole(args.src_buffer, args.src_image), whole(args.dst_buffer, args.dst_image));
    else if (name.startsWith('clEnqueueRead')) list.add(number, name, subject);
    else if (name.startsWith('clEnqueueMap'))
      list.add(number, name, subject, args.map_flags === CL.CL_MAP_READ ? [] : subject);
    else if (subject.length) list.add(number, name, [], subject);
  };
}
