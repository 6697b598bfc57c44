import type { Shape } from '../api.js';

const names = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** What a replay could not repeat. The recorder hides the feature, and fails these commands with one warning. */
export const REFUSED: Record<string, RegExp> = {
  'shared virtual memory holds host addresses': /SVM|^clSetKernelExecInfo$/,
  "a native kernel is the program's own code": /^clEnqueueNativeKernel$/,
  'objects shared with OpenGL or EGL are not followed': /GL/,
};

/** They hand out entry points, and are never recorded. */
export const UNRECORDED = names('clGetExtensionFunctionAddress clGetExtensionFunctionAddressForPlatform');

/** Their effects can reach other threads before they return, so they take their place in the order on entry. */
export const NUMBERED_ON_ENTRY = /^clRelease|^clSetUserEventStatus$|^clSetEventCallback$/;

export const TRANSFERS = /^clEnqueue(Read|Write|Map)/;
export const WAITS = /^clFinish$|^clWaitForEvents$/;

/** Extensions that add only to the kernel language or to queries. Any other may add what a trace misses, so is hidden. */
export const OFFERED = names(`
  cl_khr_icd cl_khr_fp16 cl_khr_fp64 cl_khr_byte_addressable_store cl_khr_3d_image_writes cl_khr_depth_images
  cl_khr_global_int32_base_atomics cl_khr_global_int32_extended_atomics cl_khr_local_int32_base_atomics
  cl_khr_local_int32_extended_atomics cl_khr_int64_base_atomics cl_khr_int64_extended_atomics
  cl_khr_image2d_from_buffer cl_khr_srgb_image_writes cl_khr_spir cl_khr_spirv_no_integer_wrap_decoration
  cl_khr_spirv_linkonce_odr cl_khr_spirv_extended_debug_info cl_khr_device_uuid cl_khr_pci_bus_info
  cl_khr_extended_versioning cl_khr_extended_bit_ops cl_khr_extended_async_copies cl_khr_async_work_group_copy_fence
  cl_khr_integer_dot_product cl_khr_expect_assume cl_khr_priority_hints cl_khr_throttle_hints
  cl_khr_select_fprounding_mode cl_khr_subgroup_extended_types cl_khr_subgroup_non_uniform_vote cl_khr_subgroup_ballot
  cl_khr_subgroup_non_uniform_arithmetic cl_khr_subgroup_shuffle cl_khr_subgroup_shuffle_relative
  cl_khr_subgroup_clustered_reduce cl_khr_subgroup_rotate cl_khr_subgroup_named_barrier
  cl_khr_work_group_uniform_arithmetic cl_ext_float_atomics cl_ext_cxx_for_opencl cles_khr_int64
  cl_amd_device_attribute_query cl_amd_media_ops cl_amd_media_ops2 cl_amd_printf cl_amd_fp64 cl_arm_core_id
  cl_arm_integer_dot_product_int8 cl_intel_subgroups cl_intel_subgroups_short cl_intel_subgroups_char
  cl_intel_subgroups_long cl_intel_required_subgroup_size cl_nv_compiler_options cl_nv_device_attribute_query
  cl_nv_pragma_unroll`);

/** The recorder's hand-written cases, by level. generated/opencl/hooks.h declares them. */
export const RECORDER = {
  before: names('clCreateContext clCreateSubDevices clSetUserEventStatus clRetainMemObject clReleaseMemObject'),
  after: names(`
    clCreateUserEvent clSetUserEventStatus clCreateSubBuffer clCloneKernel clGetEventInfo
    clBuildProgram clCompileProgram clLinkProgram`),
  instead: names(`
    clGetPlatformInfo clGetDeviceInfo clCreateContextFromType clCreateBuffer clCreateBufferWithProperties clCreateImage
    clCreateImageWithProperties clCreateImage2D clCreateImage3D clGetMemObjectInfo clBuildProgram clCompileProgram
    clLinkProgram clGetProgramBuildInfo clCreateKernelsInProgram clSetKernelArg clSetEventCallback clSetMemObjectDestructorCallback
    clSetContextDestructorCallback clSetProgramReleaseCallback clEnqueueReadBuffer clEnqueueReadBufferRect
    clEnqueueReadImage clEnqueueWriteBuffer clEnqueueWriteBufferRect clEnqueueWriteImage clEnqueueMapBuffer
    clEnqueueMapImage clEnqueueUnmapMemObject`),
};

/** The player's hand-written cases. generated/opencl/overrides.h declares them. */
export const REPLAYED_BY_HAND = names(`
  clCreateContext clCreateContextFromType clCreateBuffer clCreateBufferWithProperties clCreateImage
  clCreateImageWithProperties clCreateImage2D clCreateImage3D clFinish clWaitForEvents
  clCreateProgramWithBinary clBuildProgram clCompileProgram clCreateKernelsInProgram clSetKernelArg clCreateUserEvent
  clSetUserEventStatus clSetEventCallback clEnqueueReadBuffer clEnqueueReadBufferRect clEnqueueReadImage
  clEnqueueWriteBuffer clEnqueueWriteBufferRect clEnqueueWriteImage clEnqueueMapBuffer clEnqueueMapImage
  clEnqueueUnmapMemObject carbonDescribeClDevice carbonWriteMapping carbonWriteHostMemory carbonRefillTransfer
  carbonFinishTransfer carbonAwaitEvent carbonEventCallback carbonFetchContents carbonFetchEventTimes`);

/** Left out of a replay, and why. */
export const NOT_REPLAYED: Record<string, RegExp> = {
  'it changes nothing': /^clGet|^clUnload/,
  "it serves the program's own clean-up": /^clSet\w+(Destructor|Release)Callback$/,
  'the player keeps devices to the end': /^cl(Retain|Release)Device$/,
};

const RUNS = 'cl_uint num_runs, const cl_buffer_region* runs, size_t size, const void* data';

/** Carbon's own commands, for what a program does without a call. docs/opencl.md describes them. */
export const OWN_COMMANDS: Record<string, string> = {
  carbonDescribeClDevice:
    'const char* platform, const char* name, const char* version, cl_device_type type, cl_uint index, cl_device_id* device',
  carbonWriteMapping: `cl_mapping mapping, ${RUNS}`,
  carbonWriteHostMemory: `cl_mem memobj, ${RUNS}`,
  carbonRefillTransfer: 'cl_transfer transfer, size_t size, const void* data',
  carbonFinishTransfer: 'cl_transfer transfer, cl_ulong hash',
  carbonAwaitEvent: 'cl_event event',
  carbonEventCallback: 'cl_event event, cl_status status',
  carbonFetchContents: 'cl_mem memobj',
  carbonFetchEventTimes: 'cl_event event',
};

/** Objects of Carbon's own: a mapped region, and a read, write or map that was still running when its call ended. */
export const OWN_HANDLES = ['cl_mapping', 'cl_transfer'];

/** What a call stores beyond its parameters. Each is a member of the recorder's `Record`. */
export const FINDINGS: [RegExp, string][] = [
  [/^clEnqueue(Read|Map)/, 'cl_transfer pending, cl_ulong hash'],
  [/^clEnqueueWrite/, 'cl_transfer pending'],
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
  mapped_ptr: {
    kind: 'custom',
    wire: 'cl_mapping',
    encode: 'e.u64(e.mapping);',
    decode: 'mapped_ptr = d.mapping();',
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

/** What a kernel is given. `input` is memory that the kernel declares it only reads. No member means local memory. */
export const KERNEL_ARGUMENT: Record<string, Shape> = {
  value: bytes('0'),
  memory: { kind: 'handle', type: 'cl_mem' },
  input: { kind: 'handle', type: 'cl_mem' },
  sampler: { kind: 'handle', type: 'cl_sampler' },
  queue: { kind: 'handle', type: 'cl_command_queue' },
};
