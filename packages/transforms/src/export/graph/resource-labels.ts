import type { Call } from '@pvrcbn/format';
import type { VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { enumName } from '../../core/enum-name.js';
import { succeeded } from '../../model/gles/calls.js';
import { bufferWrite } from '../../model/gles/host-writes.js';
import { imageLayout } from '../../model/opencl/image-layout.js';
import type { TraceModel } from '../../model/trace-model.js';

export interface ResourceLabel {
  /** Such as `image`. */
  readonly kind: string;
  /** Such as `64x64 R8G8B8A8_UNORM`. */
  readonly detail?: string;
  /** The name that the program gave it. */
  readonly name?: string;
}

/** The name of an image's format, less the prefix that all have. */
const formatName = (call: Call, type: string, value: number): string =>
  enumName(call, type, value).replace(/^(VK_FORMAT|GL)_/, '');

/** Says what each resource is. */
export class ResourceLabels {
  /** OpenGL ES gives an object its size after its creation. */
  readonly #storage = new Map<number, ResourceLabel>();

  constructor(private readonly model: TraceModel) {}

  /** Give it each call before the model observes it. */
  observe(given: Call): void {
    if (given.signature.api !== 'gles' || !/Storage|TexImage|BufferData/.test(given.name)) return;
    const [call, context] = [succeeded(given), this.model.gles.contexts.of(given)];
    if (!call || !context) return;
    const { target, width, height, internalformat, level } = given.args as Record<string, number>;
    const image = (kind: string) => ({
      kind,
      detail: `${width}x${height} ${formatName(given, 'GLenum', internalformat)}`,
    });
    const { buffer = 0, size } = bufferWrite(call, context) ?? {};
    if (size !== undefined) this.#storage.set(buffer, { kind: 'buffer', detail: `${size} bytes` });
    else if (call.name.startsWith('glRenderbuffer')) this.#storage.set(context.renderbuffer, image('renderbuffer'));
    else if (width && !level) this.#storage.set(context.texture(target), image('texture'));
  }

  /** Ask while the resource is alive. */
  of(id: number): ResourceLabel {
    const object = this.model.objects.get(id);
    return {
      name: object?.name,
      ...(this.#storage.get(id) ?? (object && this.#created(id, object.createdBy)) ?? { kind: 'object' }),
    };
  }

  #created(id: number, call: Call): ResourceLabel | undefined {
    const { name, args } = call;
    const image = this.model.vulkan.images.images.get(id);
    if (image) {
      const detail = `${image.extent.width}x${image.extent.height} ${formatName(call, 'VkFormat', image.format)}`;
      return { kind: image.swapchain ? 'swapchain image' : 'image', detail };
    }
    const layout = imageLayout(call);
    if (layout) return { kind: 'image', detail: `${layout.width}x${layout.height} ${layout.format}` };
    if (name === 'vkCreateBuffer')
      return { kind: 'buffer', detail: `${(call as VulkanCall<'vkCreateBuffer'>).args.pCreateInfo.size} bytes` };
    if (/^clCreateBuffer|^clSVMAlloc/.test(name)) return { kind: 'buffer', detail: `${args.size} bytes` };
    return /^eglCreate.*Surface/.test(name) ? { kind: 'surface', detail: `${args.width}x${args.height}` } : undefined;
  }
}
