import { names } from '../names.js';

/** What a replay could not repeat. The recorder hides the feature, and fails these commands with one warning. */
export const REFUSED: Record<string, RegExp> = {
  "a native kernel is the program's own code": /^clEnqueueNativeKernel$/,
  'objects shared with OpenGL or EGL are not followed': /GL/,
};

/** They hand out entry points, and are never recorded. */
export const UNRECORDED = names('clGetExtensionFunctionAddress clGetExtensionFunctionAddressForPlatform');

/** Their effects can reach other threads before they return, so they take their place in the order on entry. */
export const NUMBERED_ON_ENTRY = /^clRelease|^clSetUserEventStatus$|^clSetEventCallback$|SVMFree$/;

export const TRANSFERS = /^clEnqueue(Read|Write|Map|SVMMemcpy|SVMMap)/;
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
    clCreateUserEvent clSetUserEventStatus clCreateSubBuffer clCloneKernel clGetEventInfo clGetEventProfilingInfo
    clBuildProgram clCompileProgram clLinkProgram clCreateBuffer clCreateBufferWithProperties clCreateKernel`),
  instead: names(`
    clGetPlatformInfo clGetDeviceInfo clCreateContextFromType clCreateBuffer clCreateBufferWithProperties clCreateImage
    clCreateImageWithProperties clCreateImage2D clCreateImage3D clGetMemObjectInfo clBuildProgram clCompileProgram
    clLinkProgram clGetProgramBuildInfo clCreateKernelsInProgram clSetKernelArg clSetEventCallback clSetMemObjectDestructorCallback
    clSetContextDestructorCallback clSetProgramReleaseCallback clEnqueueReadBuffer clEnqueueReadBufferRect
    clEnqueueReadImage clEnqueueWriteBuffer clEnqueueWriteBufferRect clEnqueueWriteImage clEnqueueMapBuffer
    clEnqueueMapImage clEnqueueUnmapMemObject clGetProgramInfo clCreateProgramWithBinary clGetKernelArgInfo clSVMAlloc
    clSVMFree clSetKernelArgSVMPointer clSetKernelExecInfo clEnqueueSVMFree clEnqueueSVMMemcpy clEnqueueSVMMap
    clEnqueueSVMUnmap`),
};

/** The player's hand-written cases. generated/opencl/overrides.h declares them. */
export const REPLAYED_BY_HAND = names(`
  clCreateContext clCreateContextFromType clCreateBuffer clCreateBufferWithProperties clCreateImage
  clCreateImageWithProperties clCreateImage2D clCreateImage3D clFinish clWaitForEvents
  clCreateProgramWithBinary clBuildProgram clCompileProgram clCreateKernelsInProgram clSetKernelArg clCreateUserEvent
  clSetUserEventStatus clSetEventCallback clEnqueueReadBuffer clEnqueueReadBufferRect clEnqueueReadImage
  clEnqueueWriteBuffer clEnqueueWriteBufferRect clEnqueueWriteImage clEnqueueMapBuffer clEnqueueMapImage
  clEnqueueUnmapMemObject carbonDescribeClDevice carbonWriteMapping carbonWriteHostMemory carbonRefillTransfer
  carbonFinishTransfer carbonAwaitEvent carbonEventCallback carbonFetchContents carbonFetchEventTimes clSVMAlloc
  clSVMFree clSetKernelArgSVMPointer clSetKernelExecInfo clEnqueueSVMMigrateMem clEnqueueSVMFree clEnqueueSVMMemcpy clEnqueueSVMMemFill clEnqueueSVMMap
  clEnqueueSVMUnmap carbonPlaceInSVM carbonWriteSVM carbonCheckSVM carbonFetchSVM carbonIncludeFiles
  carbonAwaitCommands`);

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
  carbonPlaceInSVM: 'cl_mem memobj, void* svm_ptr',
  carbonWriteSVM: `cl_svm allocation, ${RUNS}`,
  carbonCheckSVM: 'cl_svm allocation, cl_ulong hash',
  carbonFetchSVM: 'cl_context context, void* svm_ptr, size_t size',
  carbonIncludeFiles:
    'cl_program program, cl_uint num_files, const char** paths, const char** texts, cl_uint num_directives, ' +
    'const char** directives, const cl_uint* includers, const cl_uint* included',
  carbonAwaitCommands: 'cl_uint num_held, const cl_command_queue* held_queues, const cl_ulong* held_positions',
};

/**
 * Objects of Carbon's own: a mapped region, a read, write or map that was still running when its call ended, and an
 * allocation of shared virtual memory.
 */
export const OWN_HANDLES = ['cl_mapping', 'cl_transfer', 'cl_svm'];
