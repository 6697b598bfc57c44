import type { Schema } from '@pvrcbn/format';

/** The models are large, so each is loaded only when it is needed. */
const MODELS = new Map<string, () => Promise<Schema>>([
  ['vulkan', async () => (await import('@pvrcbn/native-capture/vulkan')).vulkan.schema],
  ['gles', async () => (await import('@pvrcbn/native-capture/gles')).gles.schema],
  ['opencl', async () => (await import('@pvrcbn/native-capture/opencl')).opencl.schema],
]);

export const hasModel = (api: string): boolean => MODELS.has(api);

/** The schemas of those of `apis` that Carbon knows. */
export function loadModels(apis: Iterable<string> = MODELS.keys()): Promise<Schema[]> {
  return Promise.all([...apis].flatMap((api) => MODELS.get(api)?.() ?? []));
}
