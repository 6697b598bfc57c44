import type { Call, Trace } from '@pvrcbn/format';
import type { VulkanCall } from '@pvrcbn/native-capture/vulkan';

export interface Device {
  readonly api: string;
  readonly name: string;
  readonly version: string;
}

function deviceOf(call: Call): Device {
  if (call.name === 'carbonDescribeClDevice') {
    return { api: 'opencl', name: String(call.args.name), version: String(call.args.version) };
  }
  const { deviceName, apiVersion } = (call as VulkanCall<'carbonDescribeDevice'>).args.pProperties;
  const version = `Vulkan ${(apiVersion >>> 22) & 0x7f}.${(apiVersion >>> 12) & 0x3ff}.${apiVersion & 0xfff}`;
  return { api: 'vulkan', name: String(deviceName), version };
}

/** The devices of the recording. If finding all would mean walking over `budget` bytes, those of the first frame. */
export async function devicesOf(trace: Trace, budget: number): Promise<Device[]> {
  const names = ['carbonDescribeDevice', 'carbonDescribeClDevice'];
  const start = trace.costOf({ names }) > budget && { setup: true, last: trace.info.frames.first ?? 0 };
  const devices = new Map<string, Device>();
  for await (const call of trace.calls({ names, ...start }))
    devices.set(JSON.stringify(deviceOf(call)), deviceOf(call));
  const gl = trace.info.properties.glDevice as Record<string, unknown> | undefined;
  return [
    ...devices.values(),
    ...(gl ? [{ api: 'gles', name: String(gl.renderer), version: String(gl.version) }] : []),
  ];
}
