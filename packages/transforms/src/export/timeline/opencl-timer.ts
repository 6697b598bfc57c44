import type { Call } from '@pvrcbn/format';
import { type OpenClCall, opencl } from '@pvrcbn/native-capture/opencl';
import { callsBeside } from '../../edits/calls-beside.js';
import type { Replacement } from '../../edits/rewrite.js';
import { failed } from '../../opencl/failed.js';
import { withProfiling } from '../../opencl/queue-properties.js';
import { KernelNames } from '../kernel-names.js';
import { type DeviceTimer, FETCH_EVERY, type Span } from './device-timer.js';

const WORK = /^clEnqueue(NDRange|Task|Read|Write|Copy|Fill|Map|Unmap)/;

export class OpenClTimer implements DeviceTimer {
  readonly spans: Span[] = [];
  readings = 0;
  readonly #kernels = new KernelNames();
  /** User events with no status yet. A fetch would wait for the work that they hold up. */
  readonly #unset = new Set<number>();
  readonly #events: number[] = [];

  constructor(private readonly freshId: () => number) {}

  step(given: Call, timed: boolean): Replacement {
    const call = given as OpenClCall;
    if (failed(call)) return call;
    if (call.name.startsWith('clCreateCommandQueue'))
      return given.with({ properties: withProfiling(given.args.properties as bigint) });
    this.#kernels.observe(call);
    if (call.name === 'clCreateUserEvent') this.#unset.add(call.result);
    if (call.name === 'clSetUserEventStatus') this.#unset.delete(call.args.event);
    const due = call.name === 'clReleaseCommandQueue' || this.#events.length >= FETCH_EVERY;
    const fetches = due && !this.#unset.size ? this.#fetch(call) : [];
    const { name, number, frame, args } = given;
    if (!timed || number === null || !WORK.test(name)) return [...fetches, call];
    const event = (args.event as number | null) || this.freshId();
    this.#events.push(event);
    this.spans.push({
      track: `OpenCL queue ${args.command_queue}`,
      name: this.#kernels.of(args.kernel as number) ?? name,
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
