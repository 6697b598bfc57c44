import { type Call, quoteText, TraceError } from '@pvrcbn/format';
import { apiInC } from '@pvrcbn/native-capture/internal/cpp';
import { internalFacts } from '@pvrcbn/native-capture/internal/opencl-facts';
import { CL, type cl_buffer_region, type cl_image_desc, type OpenClCall, opencl } from '@pvrcbn/native-capture/opencl';
import { isLateWrite } from '../../model/opencl/accesses.js';
import { extentOf, texelSize } from '../../slice/opencl/image-shape.js';
import { assign, type Code, invoke, run, statement, wrap } from './code.js';
import { byCase, type Cases, type Dialect } from './dialect.js';
import { integerLiteral, quoted } from './literals.js';
import { Computed, type Destination, type Fields, ValuePrinter } from './value-printer.js';

type Named<Prefix extends string> = Extract<OpenClCall, { name: `${Prefix}${string}` }>;

const PASSIVE = new Set(internalFacts.passive);
const CHECKED = new Computed('Checked()');
/** A trace holds the host's rows with no gaps. */
const PACKED = {
  host_origin: [0, 0, 0],
  host_row_pitch: 0,
  host_slice_pitch: 0,
  row_pitch: 0,
  slice_pitch: 0,
  input_row_pitch: 0,
  input_slice_pitch: 0,
};

export class OpenClDialect implements Dialect {
  readonly inC = apiInC('opencl');
  readonly #print: ValuePrinter;
  readonly #images = new Map<number, { texelSize: number; isRows: boolean }>();
  /** Objects that a driver handed out though their creation failed. */
  readonly #stillborn = new Set<unknown>();

  constructor(private readonly destination: Destination) {
    const special = (type: string, value: unknown): Code | undefined =>
      type === 'cl_kernel_arg' ? this.#kernelArgument(value as Fields) : undefined;
    this.#print = new ValuePrinter({ schema: opencl.schema, inC: this.inC, special }, destination);
  }

  write(given: Call): string[] {
    const call = given as OpenClCall;
    const error = given.signature.result === 'cl_error' ? given.result : given.args.errcode_ret;
    if (error && given.signature.result !== 'cl_error') this.#stillborn.add(given.result);
    if (error || PASSIVE.has(call.name)) return [];
    if (/SVM|^clSetKernelExecInfo$/.test(call.name))
      throw new TraceError('shared virtual memory cannot be exported as C++');
    if (/^clRe(lease|tain)/.test(call.name) && this.#stillborn.has(Object.values(call.args)[0])) return [];
    if (/^clEnqueue(Read|Write|Map)/.test(call.name))
      return this.#transfer(call as Named<`clEnqueue${'Read' | 'Write' | 'Map'}`>);
    if (/^clCreate(Buffer|Image)/.test(call.name))
      return [this.#createMemory(call as Named<`clCreate${'Buffer' | 'Image'}`>)];
    return byCase(this.#cases, call.name, call) ?? [this.#plain(call)];
  }

  #expression(call: Call, changes: Fields = {}): Code {
    return this.#print.call(call, call.name, { errcode_ret: CHECKED, ...changes });
  }

  #plain(call: Call, changes: Fields = {}): string {
    const expression = this.#expression(call, changes);
    const type = this.#print.resultOf(call);
    return type === 'cl_error'
      ? statement(wrap('checkCl(', expression, ')'))
      : assign(this.#print.handle(type, call.result), expression);
  }

  #kernelArgument({ value, memory, input, sampler, queue }: Fields): Code {
    if (value) return this.#print.value('bytes', value);
    const [type, id] = sampler
      ? ['cl_sampler', sampler]
      : queue
        ? ['cl_command_queue', queue]
        : ['cl_mem', memory ?? input];
    return id ? `&${this.#print.handle(String(type), id)}` : 'nullptr';
  }

  #createContext({ args, result }: Named<'clCreateContext'>): string {
    const properties = `list<cl_context_properties>({CL_CONTEXT_PLATFORM, platformOf(${this.#print.handle('cl_device_id', args.devices?.[0])}), 0})`;
    const devices = this.#print.value({ array: 'cl_device_id' }, args.devices);
    const creation = invoke(
      'clCreateContext',
      properties,
      integerLiteral(args.num_devices),
      devices,
      'nullptr',
      'nullptr',
      CHECKED.code,
    );
    return assign(this.#print.handle('cl_context', result), creation);
  }

  /** The bytes that an image starts with, or 0 if it lies in another object. */
  #noteImage({ args, result }: Named<'clCreateImage'>): number {
    const image =
      'image_desc' in args
        ? args.image_desc
        : ({ image_depth: 1n, ...args, image_type: CL.CL_MEM_OBJECT_IMAGE3D } as unknown as cl_image_desc);
    this.#images.set(result, {
      texelSize: texelSize(args.image_format),
      isRows: image.image_type === CL.CL_MEM_OBJECT_IMAGE1D_ARRAY,
    });
    return image.mem_object ? 0 : extentOf(image).reduce((a, b) => a * b, texelSize(args.image_format));
  }

  /** Memory with no given contents starts as zeros, as it did under the recorder. */
  #createMemory(call: Named<`clCreate${'Buffer' | 'Image'}`>): string {
    const { flags, host_ptr } = call.args;
    const own = 'size' in call.args ? Number(call.args.size) : this.#noteImage(call as Named<'clCreateImage'>);
    if (!own) return this.#plain(call);
    if (!(flags & CL.CL_MEM_USE_HOST_PTR)) {
      return this.#plain(
        call,
        host_ptr ? {} : { flags: flags | CL.CL_MEM_COPY_HOST_PTR, host_ptr: new Computed(`zeros(${own})`) },
      );
    }
    const memory = new Computed(invoke('hostMemory', this.#print.value('data', host_ptr), `${host_ptr?.size ?? own}`));
    return assign(
      this.#print.handle('cl_mem', call.result),
      wrap('ownsHostMemory(', this.#expression(call, { host_ptr: memory }), ')'),
    );
  }

  /** The size of a row, and the counts of rows and slices. */
  #shapeOf({ args }: Named<`clEnqueue${'Read' | 'Write' | 'Map'}`>): number[] {
    if ('size' in args) return [Number(args.size), 1, 1];
    const [width, height, depth] = (args.region ?? []).map(Number);
    const image = 'image' in args ? this.#images.get(args.image) : undefined;
    return [width * (image?.texelSize ?? 1), ...(image?.isRows ? [1, height] : [height, depth])];
  }

  #transfer(call: Named<`clEnqueue${'Read' | 'Write' | 'Map'}`>): string[] {
    const { args } = call;
    if ('ptr' in args && !args.pending) return [this.#plain(call, { ...PACKED, blocking_write: CL.CL_TRUE })];
    const isMap = call.name.startsWith('clEnqueueMap');
    const shape = this.#shapeOf(call);
    const own = args.pending
      ? this.#print.handle('cl_transfer', args.pending)
      : this.destination.declare('transfer', 'cl_transfer');
    const name = isMap ? this.#print.handle('cl_mapping', call.result) : own;
    const contents = 'ptr' in args ? [this.#print.value('data', args.ptr)] : [];
    const part = (of: string): Computed => new Computed(`${of}Of(${name})`);
    const changes = {
      ...PACKED,
      ...{ blocking_read: CL.CL_FALSE, blocking_write: CL.CL_FALSE, blocking_map: CL.CL_FALSE },
      ...{
        ptr: part('bytes'),
        event: part('event'),
        image_row_pitch: part('rowPitch'),
        image_slice_pitch: part('slicePitch'),
      },
      ...(isLateWrite(call) && {
        num_events_in_wait_list: args.num_events_in_wait_list + 1,
        event_wait_list: new Computed(
          invoke(
            'heldUp',
            name,
            ...['command_queue', 'num_events_in_wait_list', 'event_wait_list'].map((each) =>
              this.#print.argument(call, each),
            ),
          ),
        ),
      }),
    };
    return [
      assign(
        name,
        isMap ? 'newTransfer()' : invoke('newTransfer', integerLiteral(shape[0] * shape[1] * shape[2]), ...contents),
      ),
      isMap
        ? run('mapped', name, ...shape.map(integerLiteral), this.#expression(call, changes))
        : this.#plain(call, changes),
      ...(args.event ? [assign(this.#print.handle('cl_event', args.event), `retainedEvent(${name})`)] : []),
      ...(args.pending && isMap ? [assign(own, name)] : []),
      ...(args.pending ? [] : [run('finishTransfer', name, integerLiteral('hash' in args ? args.hash : 0))]),
    ];
  }

  #build(call: OpenClCall<'clBuildProgram' | 'clCompileProgram'>): string {
    return run('checkBuild', this.#print.argument(call, 'program'), this.#expression(call));
  }

  #runs(runs: readonly cl_buffer_region[] | null): Code[] {
    return this.#print.runs((runs ?? []).map(({ origin, size }) => [origin, size]));
  }

  #await(event: number): string {
    return run('clWaitForEvents', '1', `&${this.#print.handle('cl_event', event)}`);
  }

  readonly #cases: Cases<OpenClCall> = {
    carbonDescribeClDevice: (call) => {
      const { platform, name, index, device } = call.args;
      const found = invoke(
        'findClDevice',
        quoted(platform ?? ''),
        quoted(name ?? ''),
        this.#print.argument(call, 'type'),
        integerLiteral(index),
      );
      return assign(this.#print.handle('cl_device_id', device), found);
    },
    clCreateContext: (call) => this.#createContext(call),
    clCreateContextFromType: (call) => this.#createContext(call),
    clCreateSubDevices: (call) => this.#plain(call, { num_devices: call.args.out_devices?.length ?? 0 }),
    clCreateSubBuffer: (call) =>
      this.#plain(call, {
        buffer_create_info: new Computed(
          this.#print.value({ optional: 'cl_buffer_region' }, call.args.buffer_create_info),
        ),
      }),
    clBuildProgram: (call) => this.#build(call),
    clCompileProgram: (call) => this.#build(call),
    carbonIncludeFiles: ({ args }) => {
      this.destination.warn(
        `a program includes files, which the export needs on the disk: ${quoteText((args.paths ?? []).join(', '))}`,
      );
      return [];
    },
    clCreateKernelsInProgram: (call) =>
      (call.args.kernels ?? []).map((id, at) => {
        const kernel = invoke(
          'clCreateKernel',
          this.#print.argument(call, 'program'),
          quoted(call.args.kernel_names?.[at] ?? ''),
          CHECKED.code,
        );
        return assign(this.#print.handle('cl_kernel', id), kernel);
      }),
    clEnqueueUnmapMemObject: (call) =>
      this.#plain(call, { mapped_ptr: new Computed(invoke('unmapping', this.#print.argument(call, 'mapped_ptr'))) }),
    // No callback is exported, but the program waited for this one.
    clSetEventCallback: (call) => run('clRetainEvent', this.#print.argument(call, 'event')),
    carbonEventCallback: (call) => [
      ...(call.args.status === CL.CL_COMPLETE ? [this.#await(call.args.event)] : []),
      run('clReleaseEvent', this.#print.argument(call, 'event')),
    ],
    carbonAwaitEvent: ({ args }) => this.#await(args.event),
    carbonWriteMapping: (call) =>
      run(
        'writeMapping',
        this.#print.argument(call, 'mapping'),
        ...this.#runs(call.args.runs),
        this.#print.argument(call, 'data'),
      ),
    carbonWriteHostMemory: (call) =>
      run(
        'writeHostMemory',
        this.#print.argument(call, 'memobj'),
        ...this.#runs(call.args.runs),
        this.#print.argument(call, 'data'),
      ),
    carbonRefillTransfer: (call) =>
      run('refill', this.#print.argument(call, 'transfer'), this.#print.argument(call, 'data')),
    carbonFinishTransfer: (call) =>
      run('finishTransfer', this.#print.argument(call, 'transfer'), this.#print.argument(call, 'hash')),
  };
}
