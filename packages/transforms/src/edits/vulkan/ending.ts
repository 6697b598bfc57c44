import type { Call } from '@pvrcbn/format';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import { callsBeside } from '../calls-beside.js';
import type { End, Ending, EndRequest, Shot } from '../ending.js';
import { Bindings } from './bindings.js';
import { CommandBuffers, isSubmit, type Subcommand } from './command-buffers.js';
import { Descriptors } from './descriptors.js';
import { Devices, type VulkanMaker } from './devices.js';
import { Execution, type Surface } from './execution.js';
import { Images } from './images.js';
import { keepReadable } from './keep-readable.js';
import { OpenScopes } from './open-scopes.js';
import { QueueModel } from './queue-model.js';
import { releaseWaits } from './release-waits.js';
import { SubmitShortener } from './shorten-submit.js';

type Named = readonly [role: string, surface: Surface | undefined];

export class VulkanEnding implements Ending {
  readonly #buffers = new CommandBuffers();
  readonly #devices = new Devices();
  readonly #images = new Images();
  readonly #descriptors = new Descriptors();
  readonly #model = new QueueModel();
  readonly #execution = new Execution(this.#images);
  /** The queue of the last submit in the last call's frame. */
  #queue?: number;
  #frame = -1;

  observe(call: Call): void {
    for (const follower of [this.#buffers, this.#model]) follower.observe(call);
    if (call.name.startsWith('vkCmd')) return;
    for (const follower of [this.#devices, this.#images, this.#descriptors]) follower.observe(call);
    if (!isSubmit(call)) return;
    if (call.frame !== this.#frame) this.#execution.forget();
    [this.#queue, this.#frame] = [call.args.queue as number, call.frame];
    for (const subcommand of this.#buffers.subcommands(call)) this.#execution.run(subcommand.call);
  }

  end({ last, address, everything, freshId, warnings }: EndRequest): End {
    const make = callsBeside(vulkan, last);
    const tail: Call[] = [];
    let shortener: SubmitShortener | undefined;
    let textures: Named[] = [];
    if (address.length > 1) {
      const queue = this.#devices.queues.get(last.args.queue as number) ?? { device: 0, family: 0 };
      shortener = new SubmitShortener({ buffers: this.#buffers, images: this.#images, queue, make, freshId }, address);
      const cut = shortener.shorten(last);
      for (const call of shortener.calls) this.observe(call);
      if (shortener.subpass !== undefined) this.#execution.enterSubpass(shortener.subpass);
      textures = this.#lookAtDescriptors(cut);
    } else if (last.name.startsWith('vkCmd')) {
      warnings.push(
        `call ${last.number} only records ${last.name}: to run it, cut at SUBMIT.BUFFER.COMMAND, which dump --tree shows`,
      );
      tail.push(...this.#endRecording(last.args.commandBuffer as number, make));
    }
    tail.push(...releaseWaits(this.#model, this.#devices, make, warnings));
    for (const device of this.#devices.devices.keys()) tail.push(make('vkDeviceWaitIdle', { device }));

    if (last.frame !== this.#frame) this.#execution.forget();
    const { target, attachments, pass } = this.#execution;
    const others = attachments.map(({ role, view }): Named => [role, this.#execution.surfaceOf(view)]);
    const wanted: Named[] = [['target', target], ...(everything ? [...others, ...textures] : [])];
    const shots = wanted.flatMap(([role, surface]) => (surface && this.#shoot(role, surface, make)) ?? []);
    const usages = shots.flatMap(({ object }) => this.#images.images.get(object)?.usage ?? []);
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
    for (const command of this.#buffers.recording(commandBuffer)?.commands ?? []) scopes.observe(command);
    return [...scopes.closers(commandBuffer, make, this.#images), make('vkEndCommandBuffer', { commandBuffer })];
  }

  /** Gives the images that are bound at a subcommand. A dispatch's first storage image becomes the target. */
  #lookAtDescriptors({ address, buffer, call }: Subcommand): Named[] {
    const bindings = new Bindings(this.#descriptors);
    const commands = [...(this.#buffers.recording(buffer)?.commands ?? [])];
    for (const command of commands.slice(0, address[address.length - 1] + 1)) bindings.run(command);
    const dispatches = call.name.startsWith('vkCmdDispatch');
    const bound = bindings.bound(dispatches ? 'compute' : 'graphics');
    const stored = dispatches && bound.find(({ type }) => type === VK.VK_DESCRIPTOR_TYPE_STORAGE_IMAGE);
    if (stored) this.#execution.target = this.#execution.surfaceOf(stored.resource);
    return bound.map(({ set, binding, element, resource }) => [
      `texture-set${set}-binding${binding}${element ? `-${element}` : ''}`,
      this.#execution.surfaceOf(resource),
    ]);
  }

  #shoot(role: string, { image: id, level, layer }: Surface, make: VulkanMaker): Shot | undefined {
    const image = this.#images.images.get(id);
    const queue = this.#queue;
    if (!image || !queue || this.#devices.queues.get(queue)?.device !== image.device) return undefined;
    const layout = this.#images.layoutOf(image, level, image.imageType === VK.VK_IMAGE_TYPE_3D ? 0 : layer);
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
