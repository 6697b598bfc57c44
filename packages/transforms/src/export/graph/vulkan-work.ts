import type { Call } from '@pvrcbn/format';
import { VK } from '@pvrcbn/native-capture/vulkan';
import { Bindings, type BindPoint } from '../../edits/vulkan/bindings.js';
import { canonical } from '../../edits/vulkan/canonical.js';
import { CommandBuffers, isSubmit, type Subcommand } from '../../edits/vulkan/command-buffers.js';
import { Descriptors } from '../../edits/vulkan/descriptors.js';
import { Images } from '../../edits/vulkan/images.js';
import { holdsShaders } from '../../edits/vulkan/map-shaders.js';
import { isDraw, passBegunBy } from '../../edits/vulkan/passes.js';
import { transferOf } from '../../edits/vulkan/transfers.js';
import { ShaderUses } from './vulkan-shaders.js';
import { formatName, type Work, type WorkList, type WorkReader } from './work.js';

const STORAGE = [
  VK.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
  VK.VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER,
  VK.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
  VK.VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC,
];

class VulkanWork {
  readonly #buffers = new CommandBuffers();
  readonly #images = new Images();
  readonly #descriptors = new Descriptors();
  readonly #shaders = new ShaderUses();
  readonly #bufferViews = new Map<number, number>();
  readonly #swapchains = new Map<number, readonly number[]>();
  readonly #labels: string[] = [];
  #pass?: Work;

  constructor(private readonly list: WorkList) {}

  readonly read: WorkReader = (given, inFrame) => {
    this.#buffers.observe(given);
    if (given.name.startsWith('vkCmd')) return undefined;
    this.#images.observe(given);
    this.#descriptors.observe(given);
    this.#describe(given);
    const call = canonical(given);
    if (inFrame && isSubmit(call)) this.#submit(given);
    if (inFrame && call.name === 'vkQueuePresentKHR') {
      const { pSwapchains, pImageIndices } = call.args.pPresentInfo;
      const shown = pSwapchains?.map(
        (swapchain, at) => this.#swapchains.get(swapchain)?.[pImageIndices?.[at] ?? 0] ?? 0,
      );
      this.list.add(given.number, call.name, shown);
    }
    return holdsShaders(call) ? this.#shaders.observe(given) : undefined;
  };

  #describe(given: Call): void {
    const call = canonical(given);
    const { resources } = this.list;
    const addImage = (id: number, kind: string): void => {
      const { extent, format = 0 } = this.#images.images.get(id) ?? {};
      const detail = `${extent?.width}x${extent?.height} ${formatName(given, 'VkFormat', format)}`;
      if (!resources.has(id)) resources.set(id, { kind, detail });
    };
    if (call.name === 'vkCreateImage') addImage(call.args.pImage ?? 0, 'image');
    else if (call.name === 'vkCreateBuffer')
      resources.set(call.args.pBuffer ?? 0, { kind: 'buffer', detail: `${call.args.pCreateInfo.size} bytes` });
    else if (call.name === 'vkCreateBufferView')
      this.#bufferViews.set(call.args.pView ?? 0, call.args.pCreateInfo.buffer);
    else if (call.name === 'vkSetDebugUtilsObjectNameEXT')
      this.list.name(call.args.pNameInfo.objectHandle, call.args.pNameInfo.pObjectName);
    else if (call.name === 'vkGetSwapchainImagesKHR' && call.args.pSwapchainImages) {
      this.#swapchains.set(call.args.swapchain, call.args.pSwapchainImages);
      for (const image of call.args.pSwapchainImages) addImage(image, 'swapchain image');
    }
  }

  #behind(view: number): number {
    return this.#images.views.get(view)?.image ?? this.#bufferViews.get(view) ?? view;
  }

  #submit(submit: Call): void {
    const bindings = new Map<number, Bindings>();
    for (const subcommand of this.#buffers.subcommands(submit)) {
      const { address, buffer, call } = subcommand;
      const bound = (address.at(-1) !== 0 && bindings.get(buffer)) || new Bindings(this.#descriptors);
      bindings.set(buffer, bound);
      bound.run(call);
      this.#run(subcommand, bound);
    }
  }

  #run({ address, call: command }: Subcommand, bindings: Bindings): void {
    const call = canonical(command);
    const add = (reads: number[] = [], writes: number[] = []) =>
      this.list.add(address.join('.'), command.name, reads, writes, this.#labels.at(-1));
    const attachments = passBegunBy(call, this.#images)?.subpasses.flat();
    const transfer = transferOf(call);
    if (attachments) {
      const images = (chosen: typeof attachments) => chosen.map(({ view }) => this.#behind(view));
      this.#pass = add(
        images(attachments.filter(({ loaded }) => loaded)),
        images(attachments.filter(({ role }) => !role.startsWith('input'))),
      );
    } else if (transfer)
      add([transfer.srcImage ?? transfer.srcBuffer ?? 0], [transfer.dstImage ?? transfer.dstBuffer ?? 0]);
    else if (call.name === 'vkCmdBeginDebugUtilsLabelEXT') this.#labels.push(call.args.pLabelInfo.pLabelName ?? '');
    else if (call.name === 'vkCmdEndDebugUtilsLabelEXT') this.#labels.pop();
    else if (call.name.startsWith('vkCmdDispatch')) this.#shade(add(), command, bindings, 'compute');
    else if (isDraw(call.name) && this.#pass) {
      this.#pass.draws++;
      for (const [binding, buffer] of bindings.geometry)
        if (binding >= 0 || call.name.includes('Indexed')) this.#pass.reads.add(buffer);
      this.#shade(this.#pass, command, bindings, 'graphics');
    }
  }

  #shade({ reads, writes }: Work, { args }: Call, bindings: Bindings, point: BindPoint): void {
    for (const buffer of [args.buffer, args.countBuffer]) if (buffer) reads.add(buffer as number);
    for (const { set, binding, type, resource } of bindings.bound(point)) {
      const access = this.#shaders.access(bindings.shaders(point), set, binding);
      // The pass's own attachments say what an input attachment depends on.
      if (access === 'none' || type === VK.VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT) continue;
      reads.add(this.#behind(resource));
      if (access === 'write' && STORAGE.includes(type)) writes.add(this.#behind(resource));
    }
  }
}

export const vulkanWork = (list: WorkList): WorkReader => new VulkanWork(list).read;
