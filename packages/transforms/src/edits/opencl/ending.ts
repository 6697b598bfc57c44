import type { Call } from '@pvrcbn/format';
import { type OpenClCall, opencl } from '@pvrcbn/native-capture/opencl';
import { failed } from '../../opencl/failed.js';
import { callsBeside } from '../calls-beside.js';
import type { End, Ending, EndRequest, Shot } from '../ending.js';
import { imageLayout } from './image-layout.js';
import { References } from './references.js';

export class OpenClEnding implements Ending {
  readonly #references = new References();
  readonly #images = new Map<number, Shot['layout']>();
  readonly #unset = new Set<number>();

  observe(given: Call): void {
    const call = given as OpenClCall;
    this.#images.delete(this.#references.observe(call) ?? 0);
    if (failed(call)) return;
    const layout = imageLayout(call);
    if (layout) this.#images.set(Number(call.result), layout);
    if (call.name === 'clCreateUserEvent') this.#unset.add(call.result);
    if (call.name === 'clSetUserEventStatus') this.#unset.delete(call.args.event);
  }

  end({ last, everything, warnings }: EndRequest): End {
    const make = callsBeside(opencl, last);
    const { held } = this.#references;
    const tail: Call[] = [];
    for (const event of this.#unset) {
      if (!held.has(event)) continue;
      warnings.push(`user event ${event} has no status, so it is completed at the cut`);
      tail.push(make('clSetUserEventStatus', { event, execution_status: 0 }));
    }
    for (const [id, { type }] of held)
      if (type === 'cl_command_queue') tail.push(make('clFinish', { command_queue: id }));
    const shots = [...(everything ? this.#images : [])].map(([object, layout]) => ({
      role: 'image',
      object,
      layout,
      call: make('carbonFetchContents', { memobj: object }),
    }));
    return { tail, shots };
  }
}
