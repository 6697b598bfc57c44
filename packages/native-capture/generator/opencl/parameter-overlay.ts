import type { Shape } from '../api.js';

/** What a call stores beyond its parameters. Each is a member of the recorder's `Record`. */
export const FINDINGS: [RegExp, string][] = [
  [/^clEnqueue(Read|Map)/, 'cl_transfer pending, cl_ulong hash'],
  [/^clEnqueueWrite/, 'cl_transfer pending'],
  [/^clSVMAlloc$/, 'cl_ulong address'],
  [/^clEnqueueSVMMemcpy$/, 'const void* ptr, cl_transfer pending, cl_ulong hash'],
  [/^clEnqueueSVMMap$/, 'cl_mapping mapped, cl_transfer pending, cl_ulong hash'],
  [/^clEnqueueSVMFree$/, 'cl_bool by_callback'],
  [/^clCreateContextFromType$/, 'cl_uint num_devices, const cl_device_id* devices'],
  [/^clCreateKernelsInProgram$/, 'cl_uint num_names, const char** kernel_names'],
  [/^cl(Build|Link)Program$/, 'size_t global_variable_size'],
];

const MAX_DIMENSIONS = 'std::min(work_dim, 3u)';

/** The lengths of arrays, by `command.parameter` or by parameter alone. */
export const COUNTS: Record<string, string> = {
  event_wait_list: 'num_events_in_wait_list',
  event_list: 'num_events',
  devices: 'num_devices',
  device_list: 'num_devices',
  lengths: 'num_devices',
  binary_status: 'num_devices',
  input_headers: 'num_input_headers',
  header_include_names: 'num_input_headers',
  input_programs: 'num_input_programs',
  mem_objects: 'num_mem_objects',
  global_work_offset: MAX_DIMENSIONS,
  global_work_size: MAX_DIMENSIONS,
  local_work_size: MAX_DIMENSIONS,
  runs: 'num_runs',
  sizes: 'num_svm_pointers',
  paths: 'num_files',
  texts: 'num_files',
  directives: 'num_directives',
  includers: 'num_directives',
  included: 'num_directives',
  held_queues: 'num_held',
  held_positions: 'num_held',
  'clCreateKernelsInProgram.kernel_names': 'num_names',
  platforms: 'std::min(num_entries, *num_platforms)',
  image_formats: 'std::min(num_entries, *num_image_formats)',
  kernels: 'std::min(num_kernels, *num_kernels_ret)',
  out_devices: 'std::min(num_devices, *num_devices_ret)',
  'clGetDeviceIDs.devices': 'std::min(num_entries, *num_devices)',
};

/** Arrays of three coordinates. */
export const COORDINATES = /origin$|^region$/;

/** Types that the headers give only as integers or untyped pointers. */
export const TYPES: Record<string, string> = {
  errcode_ret: 'cl_error',
  binary_status: 'cl_error',
  execution_status: 'cl_status',
  command_exec_callback_type: 'cl_status',
};

const bytes = (size: string, bulk = false): Shape => ({ kind: 'bytes', size, bulk });
const omitted: Shape = { kind: 'omitted' };

/** A list that ends with zero. `length` names the function that measures it. */
const properties = (wire: 'u64' | 'i64', length: string, name = 'properties'): Shape => ({
  kind: 'custom',
  wire: { array: wire },
  encode: `if (${name}) { const size_t n = ${length}(${name}); e.u64(n + 1); for (size_t i = 0; i < n; i++) e.${wire}(${name}[i]); } else e.u32(0);`,
  decode: `{ size_t n; auto* list = d.array(${name}, n); for (size_t i = 0; i < n; i++) list[i] = d.${wire}(); ${name} = d.terminated(list, n); }`,
});

/** Rows and slices are stored with no gaps, whatever the pitches of the program's memory. */
const upload = (name: string): Shape => ({
  kind: 'custom',
  wire: 'data',
  encode: 'e.data(e.upload.data(), e.upload.size());',
  decode: `${name} = d.upload();`,
});

/** With `mayBeEnd`, one that stands just past an allocation belongs to it. */
const svmPointer = (name: string, mayBeEnd = false): Shape => ({
  kind: 'custom',
  wire: 'cl_svm_pointer',
  encode: `encodeSvmPointer(e, ${name}, ${mayBeEnd});`,
  decode: `${name} = d.svmPointer();`,
});

const mapping = (name: string): Shape => ({
  kind: 'custom',
  wire: 'cl_mapping',
  encode: 'e.u64(e.mapping);',
  decode: `${name} = d.mapping();`,
});

/** Parameters whose size or meaning the headers do not state, by `command.parameter` or by parameter alone. */
export const SHAPES: Record<string, Shape> = {
  user_data: omitted,
  properties: properties('u64', 'lengthOfPairs'),
  sampler_properties: properties('u64', 'lengthOfPairs', 'sampler_properties'),
  'clCreateSubDevices.properties': properties('i64', 'lengthOfPartition'),
  param_value: bytes('std::min(param_value_size, *param_value_size_ret)'),
  input_value: bytes('input_value_size'),
  spec_value: bytes('spec_size'),
  pattern: bytes('pattern_size'),
  il: bytes('length', true),
  data: bytes('size', true),
  fill_color: {
    kind: 'custom',
    wire: 'bytes',
    encode: 'encodeColor(e, image, fill_color);',
    decode: 'fill_color = d.color();',
  },
  host_ptr: upload('host_ptr'),
  ptr: omitted,
  'clEnqueueWriteBuffer.ptr': upload('ptr'),
  'clEnqueueWriteBufferRect.ptr': upload('ptr'),
  'clEnqueueWriteImage.ptr': upload('ptr'),
  buffer_create_info: {
    kind: 'custom',
    wire: 'cl_buffer_region',
    encode: 'encode(e, e.succeeded ? *static_cast<const cl_buffer_region*>(buffer_create_info) : cl_buffer_region{});',
    decode: '{ auto* region = d.make<cl_buffer_region>(); decode(d, *region); buffer_create_info = region; }',
  },
  mapped_ptr: mapping('mapped_ptr'),
  'clEnqueueSVMUnmap.svm_ptr': mapping('svm_ptr'),
  'clEnqueueSVMMemcpy.ptr': upload('ptr'),
  'clSetKernelArgSVMPointer.arg_value': svmPointer('arg_value', true),
  ...Object.fromEntries(['svm_pointer', 'svm_ptr', 'src_ptr', 'dst_ptr'].map((name) => [name, svmPointer(name)])),
  svm_pointers: {
    kind: 'custom',
    wire: { array: 'cl_svm_pointer' },
    encode: 'encodeSvmPointers(e, svm_pointers, num_svm_pointers);',
    decode:
      'd.svmPointers(svm_pointers); if (svm_pointers) d.expect("svm_pointers", d.pointers.size(), num_svm_pointers);',
  },
  'clSetKernelExecInfo.param_value': {
    kind: 'custom',
    wire: 'cl_exec_info',
    encode: 'encodeExecInfo(e, param_name, param_value_size, param_value);',
    decode: 'param_value = d.execInfo();',
  },
  arg_value: {
    kind: 'custom',
    wire: 'cl_kernel_arg',
    encode: 'encodeArgument(e, arg_size, arg_value);',
    decode: 'arg_value = d.argument();',
  },
  strings: {
    kind: 'custom',
    wire: { array: 'string' },
    encode: 'encodeSources(e, count, strings, lengths);',
    decode: 'strings = d.sources(count);',
  },
  'clCreateProgramWithSource.lengths': omitted,
  binaries: {
    kind: 'custom',
    wire: { array: 'data' },
    encode: 'encodeBinaries(e, num_devices, binaries, lengths);',
    decode: 'binaries = d.binaries(num_devices, lengths);',
  },
};

/** Types of Carbon's own, which the `custom` shapes above write. */
export const OWN_TYPES: Record<string, { readonly union: boolean; readonly members: Record<string, Shape> }> = {
  /** What a kernel is given. `input` is memory that the kernel declares it only reads. No member means local memory. */
  cl_kernel_arg: {
    union: true,
    members: {
      value: bytes('0'),
      memory: { kind: 'handle', type: 'cl_mem' },
      input: { kind: 'handle', type: 'cl_mem' },
      sampler: { kind: 'handle', type: 'cl_sampler' },
      queue: { kind: 'handle', type: 'cl_command_queue' },
    },
  },
  /** A pointer to other memory has no allocation, and its offset is 1. A null pointer's is 0. */
  cl_svm_pointer: {
    union: false,
    members: { allocation: { kind: 'handle', type: 'cl_svm' }, offset: { kind: 'number', wire: 'u64' } },
  },
  cl_exec_info: {
    union: true,
    members: {
      value: bytes('0'),
      pointers: { kind: 'array', count: '0', of: { kind: 'struct', type: 'cl_svm_pointer' } },
    },
  },
};
