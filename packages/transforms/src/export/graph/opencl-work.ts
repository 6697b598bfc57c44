import { CL, type cl_kernel_arg, type OpenClCall } from '@pvrcbn/native-capture/opencl';
import { imageLayout } from '../../edits/opencl/image-layout.js';
import { failed } from '../../opencl/failed.js';
import { KernelNames } from '../kernel-names.js';
import type { WorkList, WorkReader } from './work.js';

export function openClWork(list: WorkList): WorkReader {
  const names = new KernelNames();
  const argumentsOf = new Map<number, Map<number, cl_kernel_arg>>();
  /** From each sub-buffer to the buffer that holds its bytes. */
  const parents = new Map<number, number>();
  const whole = (...ids: unknown[]): number[] =>
    ids.flatMap((id) => (typeof id === 'number' ? (parents.get(id) ?? id) : []));
  return (given, inFrame) => {
    const call = given as OpenClCall;
    if (failed(call)) return;
    names.observe(call);
    const { name, args, number, result } = given;
    const image = imageLayout(call);
    if (image)
      list.resources.set(result as number, { kind: 'image', detail: `${image.width}x${image.height} ${image.format}` });
    else if (name.startsWith('clCreateBuffer'))
      list.resources.set(result as number, { kind: 'buffer', detail: `${args.size} bytes` });
    else if (call.name === 'clCreateSubBuffer') parents.set(call.result, call.args.buffer);
    else if (call.name === 'clSetKernelArg') {
      const { kernel, arg_index, arg_value } = call.args;
      argumentsOf.set(kernel, (argumentsOf.get(kernel) ?? new Map()).set(arg_index, arg_value));
    } else if (call.name === 'clCloneKernel')
      argumentsOf.set(call.result, new Map(argumentsOf.get(call.args.source_kernel)));
    if (!inFrame || !name.startsWith('clEnqueue')) return;
    const subject = whole(args.buffer, args.image);
    const kernel = args.kernel as number | undefined;
    if (kernel) {
      const values = [...(argumentsOf.get(kernel)?.values() ?? [])];
      list.add(
        number,
        name,
        whole(...values.map(({ memory, input }) => memory ?? input)),
        whole(...values.map(({ memory }) => memory)),
        names.of(kernel),
      );
    } else if (name.startsWith('clEnqueueCopy'))
      list.add(number, name, whole(args.src_buffer, args.src_image), whole(args.dst_buffer, args.dst_image));
    else if (name.startsWith('clEnqueueRead')) list.add(number, name, subject);
    else if (name.startsWith('clEnqueueMap'))
      list.add(number, name, subject, args.map_flags === CL.CL_MAP_READ ? [] : subject);
    else if (subject.length) list.add(number, name, [], subject);
  };
}
