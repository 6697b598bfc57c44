import type { Call } from '@pvrcbn/format';
import { type OpenClCall, opencl } from '@pvrcbn/native-capture/opencl';
import { callsBeside } from '../calls-beside.js';
import type { End, Ending, EndRequest } from '../ending.js';
import { failed, References } from './references.js';

export class OpenClEnding implements Ending {
  readonly #references = new References();
  readonly #unset = new Set<number>();

  observe(given: Call): void {
    const call = given as OpenClCall;
    this.#references.observe(call);
    if (failed(call)) return;
    if (call.name === 'clCreateUserEvent') this.#unset.add(call.result);
    if (call.name === 'clSetUserEventStatus') this.#unset.delete(call.args.event);
  }

  end({ last, warnings }: EndRequest): End {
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
    return { tail, shots: [] };
  }
}
