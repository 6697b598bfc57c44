import type { Call } from '@pvrcbn/format';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import { callsBeside } from '../../../core/calls-beside.js';
import { isSubmit, type Subcommand } from '../../../model/vulkan/command-buffers.js';
import type { VulkanMaker } from '../../../model/vulkan/devices.js';
import type { Subresource } from '../../../model/vulkan/execution.js';
import { VulkanModel } from '../../../model/vulkan/vulkan-model.js';
import type { End, Ending, EndRequest, Shot } from '../ending.js';
import { keepReadable } from './keep-readable.js';
import { OpenScopes } from './open-scopes.js';
import { releaseWaits } from './release-waits.js';
import { SubmitShortener } from './shorten-submit.js';

type Named = readonly [role: string, subresource: Subresource | undefined];

export class VulkanEnding implements Ending {
  readonly #model = new VulkanModel();
  /** The queue of the last submit in the last call's frame. */
  #queue?: number;
  #frame = -1;

  observe(call: Call): void {
    this.#model.observe(call);
    if (!isSubmit(call)) return;
    if (call.frame !== this.#frame) this.#model.execution.startFrame();
    [this.#queue, this.#frame] = [call.args.queue as number, call.frame];
    for (const subcommand of this.#model.commandBuffers.subcommands(call)) this.#model.execution.run(subcommand.call);
  }

  end({ last, address, everything, freshId, warnings }: EndRequest): End {
    const make = callsBeside(vulkan, last);
    const tail: Call[] = [];
    let shortener: SubmitShortener | undefined;
    let textures: Named[] = [];
    if (address.length > 1) {
      const queue = this.#model.devices.queues.get(last.args.queue as number) ?? { device: 0, family: 0 };
      shortener = new SubmitShortener(
        { buffers: this.#model.commandBuffers, images: this.#model.images, queue, make, freshId },
        address,
      );
      const cut = shortener.shorten(last);
      for (const call of shortener.calls) this.observe(call);
      if (shortener.subpass !== undefined) this.#model.execution.enterSubpass(shortener.subpass);
      textures = this.#lookAtDescriptors(cut);
    } else if (last.name.startsWith('vkCmd')) {
      warnings.push(
        `call ${last.number} only records ${last.name}: to run it, cut at SUBMIT.BUFFER.COMMAND, which dump --tree shows`,
      );
      tail.push(...this.#endRecording(last.args.commandBuffer as number, make));
    }
    tail.push(...releaseWaits(this.#model.sync, this.#model.devices, make, warnings));
    for (const device of this.#model.devices.devices.keys()) tail.push(make('vkDeviceWaitIdle', { device }));

    if (last.frame !== this.#frame) this.#model.execution.startFrame();
    const { target, attachments, pass } = this.#model.execution;
    const others = attachments.map(({ role, view }): Named => [role, this.#model.execution.subresourceOf(view)]);
    const wanted: Named[] = [['target', target], ...(everything ? [...others, ...textures] : [])];
    const shots = wanted.flatMap(([role, subresource]) => (subresource && this.#shoot(role, subresource, make)) ?? []);
    const usages = shots.flatMap(({ object }) => this.#model.images.images.get(object)?.usage ?? []);
    const patch = keepReadable({
      usages: new Set(usages.filter((usage) => !(usage & VK.VK_IMAGE_USAGE_TRANSFER_SRC_BIT))),
      renderPass: pass?.renderPass,
      views: new Set(pass?.finalLayouts.keys()),
      needed: shortener?.needed ?? new Set(),
    });
    return { last: shortener?.calls, tail, shots, patch };
  }

  #endRecording(commandBuffer: number, make: VulkanMaker): Call[] {
    const scopes = new OpenScopes();
    for (const command of this.#model.commandBuffers.recording(commandBuffer)?.commands ?? []) scopes.observe(command);
    return [...scopes.closers(commandBuffer, make, this.#model.images), make('vkEndCommandBuffer', { commandBuffer })];
  }

  /** Gives the images that are bound at a subcommand. A dispatch's first storage image becomes the target. */
  #lookAtDescriptors({ address, buffer, call }: Subcommand): Named[] {
    const commands = [...(this.#model.commandBuffers.recording(buffer)?.commands ?? [])];
    const bindings = this.#model.bindingsAfter(commands.slice(0, address[address.length - 1] + 1));
    const dispatches = call.name.startsWith('vkCmdDispatch');
    const bound = [...bindings.at(dispatches ? 'compute' : 'graphics').sets].flatMap(([set, { table }]) =>
      [...(table?.bindings ?? [])].flatMap(([binding, elements]) =>
        Array.from(elements, ([element, descriptor]) => ({ set, binding, element, ...descriptor })),
      ),
    );
    const stored = dispatches && bound.find(({ type }) => type === VK.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE);
    if (stored) this.#model.execution.target = this.#model.execution.subresourceOf(stored.resource);
    return bound.map(({ set, binding, element, resource }) => [
      `texture-set${set}-binding${binding}${element ? `-${element}` : ''}`,
      this.#model.execution.subresourceOf(resource),
    ]);
  }

  #shoot(role: string, { image: id, level, layer }: Subresource, make: VulkanMaker): Shot | undefined {
    const image = this.#model.images.images.get(id);
    const queue = this.#queue;
    if (!image || !queue || this.#model.devices.queues.get(queue)?.device !== image.device) return undefined;
    const layout = this.#model.images.layoutOf(image, level, image.imageType === VK.VK_IMAGE_TYPE_3D ? 0 : layer);
    if (layout === VK.VK_IMAGE_LAYOUT_UNDEFINED) return undefined;
    const { format, samples } = image;
    const extent = {
      width: Math.max(1, image.extent.width >> level),
      height: Math.max(1, image.extent.height >> level),
    };
    const call = make('carbonShowImage', {
      queue,
      image: id,
      layout,
      format,
      samples,
      extent,
      mipLevel: level,
      arrayLayer: layer,
    });
    return { role, object: id, call };
  }
}
