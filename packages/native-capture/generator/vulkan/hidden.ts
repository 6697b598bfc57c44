import type { VulkanTables } from './tables.js';

const OPAQUE = 'It puts bytes that only one driver understands into memory or calls.';
const INDIRECT = 'The device reads addresses from buffers in a layout that the player does not follow.';
const SHARED = 'Another process or API can change the object without a Vulkan call.';
const DISPLAY = 'It depends on the timing of a real display, and the player has a virtual one.';

/** Device extensions that the program is not told of, and why. One that needs a hidden extension is hidden too. */
const HIDDEN: Record<string, string> = {
  VK_KHR_video_queue: 'Its structures are defined outside the registry.',
  VK_KHR_acceleration_structure: OPAQUE,
  VK_NV_ray_tracing: OPAQUE,
  VK_NV_ray_tracing_validation: 'It serves only ray tracing.',
  VK_KHR_deferred_host_operations: 'It serves only ray tracing.',
  VK_EXT_descriptor_buffer: OPAQUE,
  VK_KHR_pipeline_binary: OPAQUE,
  VK_NVX_binary_import: OPAQUE,
  VK_NVX_image_view_handle: OPAQUE,
  VK_VALVE_descriptor_set_host_mapping: 'The program would write descriptors without a call.',
  VK_NV_device_generated_commands: INDIRECT,
  VK_NV_copy_memory_indirect: INDIRECT,
  VK_NV_memory_decompression: INDIRECT,
  VK_NV_cooperative_vector: 'The registry does not say whether its addresses are on the host or the device.',
  VK_NV_optical_flow: 'It keeps state between frames that a trace cannot hold.',
  VK_NV_external_memory_rdma: SHARED,
  VK_EXT_map_memory_placed: 'The recorder chooses where memory is mapped.',
  VK_KHR_performance_query: 'Its counters belong to one driver.',
  VK_INTEL_performance_query: 'Its counters belong to one driver.',
  VK_EXT_device_fault: 'The sizes of its results are not in the registry.',
  VK_EXT_pipeline_properties: 'The type of its result is not in the registry.',
  VK_KHR_shared_presentable_image: DISPLAY,
  VK_EXT_display_control: DISPLAY,
  VK_NV_low_latency: DISPLAY,
  VK_NV_low_latency2: DISPLAY,
  VK_AMDX_shader_enqueue: 'It is provisional.',
  VK_NV_cuda_kernel_launch: 'It is provisional.',
  VK_NV_present_metering: 'It is provisional.',
};

/** Evaluates a registry dependency such as `(A,B)+C`, whose operators have equal rank and go left to right. */
function holds(expression: string, has: (name: string) => boolean): boolean {
  const tokens = expression.match(/[\w:]+|[(),+]/g) ?? [];
  const operand = (): boolean => {
    const token = tokens.shift() ?? '';
    return token === '(' ? sequence() : has(token);
  };
  const sequence = (): boolean => {
    let value = operand();
    for (let operator = tokens.shift(); operator && operator !== ')'; operator = tokens.shift()) {
      const next = operand();
      value = operator === '+' ? value && next : value || next;
    }
    return value;
  };
  return sequence();
}

export interface Visibility {
  /** The reason for each hidden extension. */
  readonly hidden: ReadonlyMap<string, string>;
  /** Names of the structures and commands that a program can reach, aliases included. */
  readonly visible: ReadonlySet<string>;
}

export function visibility({ features }: VulkanTables): Visibility {
  const hidden = new Map(Object.entries(HIDDEN));
  for (const name of hidden.keys()) if (!features[name]) throw new Error(`the registry has no ${name}`);
  const has = (name: string): boolean => name.includes('::') || (name in features && !hidden.has(name));
  for (let count = -1; count !== hidden.size; ) {
    count = hidden.size;
    for (const [name, { depends }] of Object.entries(features)) {
      if (hidden.has(name) || !depends || holds(depends, has)) continue;
      hidden.set(name, `It needs ${depends.match(/\w+/g)?.find((needed) => !has(needed))}.`);
    }
  }
  const blocks = Object.entries(features).flatMap(([name, feature]) => (has(name) ? feature.blocks : []));
  const usable = blocks.filter(({ depends }) => !depends || holds(depends, has));
  return { hidden, visible: new Set(usable.flatMap((block) => [...(block.structs ?? []), ...(block.commands ?? [])])) };
}
