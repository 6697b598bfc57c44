import type { Call } from '@pvrcbn/format';
import { type OpenClCall, opencl } from '@pvrcbn/native-capture/opencl';
import { callsBeside } from '../../core/calls-beside.js';
import type { Replacement } from '../../core/rewrite.js';
import { failed } from '../../model/opencl/failed.js';
import { OpenClModel } from '../../model/opencl/opencl-model.js';
import { withProfiling } from '../../model/opencl/queue-properties.js';
import { type DeviceTimer, FETCH_EVERY, type Span } from './device-timer.js';

const WORK = /^clEnqueue(NDRange|Task|Read|Write|Copy|Fill|Map|Unmap|SVMMem)/;

export class OpenClTimer implements DeviceTimer {
  readonly spans: Span[] = [];
  readings = 0;
  readonly #model = new OpenClModel();
  readonly #events: number[] = [];

  constructor(private readonly freshId: () => number) {}

  step(given: Call, timed: boolean): Replacement {
    const call = given as OpenClCall;
    if (failed(call)) return call;
    this.#model.observe(call);
    if (call.name.startsWith('clCreateCommandQueue'))
      return given.with({ properties: withProfiling(given.args.properties as bigint) });
    const due = call.name === 'clReleaseCommandQueue' || this.#events.length >= FETCH_EVERY;
    // A fetch would wait for the work that a user event holds up.
    const fetches = due && !this.#model.unsetEvents.size && !this.#model.lateWrites.size ? this.#fetch(call) : [];
    const { name, number, frame, args } = given;
    if (!timed || number === null || !WORK.test(name)) return [...fetches, call];
    const event = (args.event as number | null) || this.freshId();
    this.#events.push(event);
    this.spans.push({
      track: `OpenCL queue ${args.command_queue}`,
      name: this.#model.kernels.get(args.kernel as number)?.name ?? name,
      ...{ address: [number], frame, start: this.readings++, end: this.readings++, period: 1 },
    });
    return [
      ...fetches,
      ...(args.event ? [call, callsBeside(opencl, call)('clRetainEvent', { event })] : [given.with({ event })]),
    ];
  }

  finish(last: Call): Call[] {
    return this.#fetch(last);
  }

  #fetch(beside: Call): Call[] {
    const make = callsBeside(opencl, beside);
    return this.#events
      .splice(0)
      .flatMap((event) => [make('carbonFetchEventTimes', { event }), make('clReleaseEvent', { event })]);
  }
}
