import type { Call } from '@pvrcbn/format';
import { opencl } from '@pvrcbn/native-capture/opencl';
import { callsBeside } from '../../../core/calls-beside.js';
import { imageLayout } from '../../../model/opencl/image-layout.js';
import { OpenClModel } from '../../../model/opencl/opencl-model.js';
import type { End, Ending, EndRequest } from '../ending.js';

export class OpenClEnding implements Ending {
  readonly #model = new OpenClModel();

  observe(call: Call): void {
    this.#model.observe(call);
  }

  end({ last, everything, warnings }: EndRequest): End {
    const make = callsBeside(opencl, last);
    const { held } = this.#model.references;
    const tail: Call[] = [];
    for (const event of this.#model.unsetEvents) {
      if (!held.has(event)) continue;
      warnings.push(`user event ${event} has no status, so it is completed at the cut`);
      tail.push(make('clSetUserEventStatus', { event, execution_status: 0 }));
    }
    for (const transfer of this.#model.lateWrites) {
      warnings.push(`the bytes of transfer ${transfer} come after the cut, so it writes zeros`);
      tail.push(make('carbonRefillTransfer', { transfer }));
    }
    for (const [id, { type }] of held)
      if (type === 'cl_command_queue') tail.push(make('clFinish', { command_queue: id }));
    const shots = [...(everything ? this.#model.objects.values() : [])].flatMap(({ id, createdBy }) => {
      const layout = imageLayout(createdBy);
      return layout ? { role: 'image', object: id, layout, call: make('carbonFetchContents', { memobj: id }) } : [];
    });
    return { tail, shots };
  }
}
