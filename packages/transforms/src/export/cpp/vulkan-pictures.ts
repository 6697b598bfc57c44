import { internalFacts } from '@pvrcbn/native-capture/internal/vulkan-facts';
import { VK, type VulkanCall } from '@pvrcbn/native-capture/vulkan';
import { Group, run } from './code.js';
import type { Cases } from './dialect.js';
import { quoted } from './literals.js';
import type { Destination, ValuePrinter } from './value-printer.js';

/** The formats that native/exported/texels.h takes. */
const PLAIN = /^([RGBADSXE]\d+_?)+_([US](NORM|SCALED|INT|FLOAT)|SRGB)(_PACK\d+)?$/;

/** A copy takes the depth alone. */
const DEPTH_OF: Readonly<Record<string, string>> = {
  D16_UNORM_S8_UINT: 'D16_UNORM',
  D24_UNORM_S8_UINT: 'X8_D24_UNORM_PACK32',
  D32_SFLOAT_S8_UINT: 'D32_SFLOAT',
};

/** The picture that a transform such as `cutAfter` asks a replay for. */
export class VulkanPictures {
  readonly #volumes = new Set<number>();

  constructor(
    private readonly print: ValuePrinter,
    private readonly destination: Destination,
  ) {}

  observe(call: VulkanCall): void {
    if (call.name !== 'vkCreateImage' || call.args.pCreateInfo?.imageType !== VK.VK_IMAGE_TYPE_3D) return;
    this.#volumes.add(call.args.pImage ?? 0);
  }

  readonly cases: Cases<VulkanCall> = {
    carbonShowImage: (call) => {
      const { print } = this;
      const { image, format, mipLevel, arrayLayer } = call.args;
      const name = String(print.value('VkFormat', format)).replace(/^VK_FORMAT_/, '');
      const texels = DEPTH_OF[name] ?? name;
      if (!PLAIN.test(texels)) {
        this.destination.warn(`the picture of frame ${call.frame} is left out, since its format is ${name}`);
        return [];
      }
      const aspects = internalFacts.aspectsOf(format).reduce((all, { aspect }) => all | aspect, 0);
      const place = this.#volumes.has(image) ? [mipLevel, 0, arrayLayer] : [mipLevel, arrayLayer];
      const slice = [
        ...['image', 'layout', 'format', 'extent'].map((each) => print.argument(call, each)),
        `${aspects}`,
        print.argument(call, 'samples'),
        ...place.map(String),
      ];
      return run(
        'showImage',
        `${call.frame}`,
        print.argument(call, 'queue'),
        new Group('{', slice, '}'),
        quoted(texels),
      );
    },
  };
}
