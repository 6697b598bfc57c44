// What each OpenCL command reads and writes.
import type { Call } from '@pvrcbn/format';
import { CL, type OpenClCall } from '@pvrcbn/native-capture/opencl';
import { type Access, ResourceList, type Work } from '../api-model.js';
import type { Usage } from '../trace-state.js';
import { accessesOf } from './accesses.js';
import type { OpenClModel } from './opencl-model.js';

/** The work of a call that is about to be enqueued. */
export function workOf(model: OpenClModel, call: Call): Work | undefined {
  const { name, args } = call;
  if (!name.startsWith('clEnqueue')) return undefined;
  const list = new ResourceList();
  const add = (id: unknown, usage: Usage, access: Access, place?: { binding: number }): void => {
    if (typeof id !== 'number' || !id) return;
    const parent = model.parents.get(id);
    list.add(parent ?? id, usage, access, parent ? { view: id, ...place } : place);
  };
  const resources = () => list.uses;
  if (args.kernel) {
    const kernel = model.kernels.get(args.kernel as number);
    for (const [binding, { memory, input, sampler }] of kernel?.args ?? []) {
      add(memory ?? input, 'storage', memory ? 'modify' : 'read', { binding });
      add(sampler, 'sampler', 'read', { binding });
    }
    for (const id of kernel?.indirect ?? []) add(id, 'storage', 'modify');
    return {
      action: 'dispatch',
      resources,
      pipeline: () => args.kernel as number,
      shaders: () => (kernel ? [kernel.program] : []),
    };
  }
  if (name.startsWith('clEnqueueSVM')) {
    for (const { kind, memory } of accessesOf(call as OpenClCall, () => 0))
      add(memory, 'transfer', kind === 'read' ? 'read' : 'write');
  }
  const subject = args.buffer ?? args.image;
  add(args.src_buffer ?? args.src_image, 'transfer', 'read');
  add(args.dst_buffer ?? args.dst_image, 'transfer', 'write');
  if (name.startsWith('clEnqueueMap')) add(subject, 'transfer', args.map_flags === CL.CL_MAP_READ ? 'read' : 'modify');
  else add(subject, 'transfer', name.startsWith('clEnqueueRead') ? 'read' : 'write');
  return list.uses.length ? { action: 'transfer', resources } : undefined;
}
