import type { Call } from '@pvrcbn/format';
import { VK } from '@pvrcbn/native-capture/vulkan';
import { canonical } from '../../model/vulkan/canonical.js';
import type { Recording } from '../../model/vulkan/command-buffers.js';
import type { Images } from '../../model/vulkan/images.js';
import { endsPass } from '../../model/vulkan/passes.js';
import { suspends } from '../../transforms/ending/vulkan/open-scopes.js';
import type { Span } from './device-timer.js';

const WORK = /^vkCmd(Draw|Dispatch|Copy|Blit|Resolve|Clear|Fill|UpdateBuffer|Execute)/;

/** A timestamp may not be written among secondary buffers, and under multiview it would take several queries. */
function allowsMarks(begin: Call, images: Images): boolean {
  const call = canonical(begin);
  if (call.name === 'vkCmdBeginRendering') {
    const { flags, viewMask } = call.args.pRenderingInfo;
    return !viewMask && !(flags & VK.VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT);
  }
  const pass = images.renderPasses.get((begin.args.pRenderPassBegin as { renderPass: number }).renderPass);
  const masks = pass?.pSubpasses?.map((subpass) => ('viewMask' in subpass ? subpass.viewMask : 0)) ?? [];
  const isMultiview =
    masks.some(Boolean) || pass?.pNext.some(({ $type }) => $type === 'VkRenderPassMultiviewCreateInfo');
  return pass !== undefined && !isMultiview;
}

function isInline({ args }: Call): boolean {
  const { contents = VK.VK_SUBPASS_CONTENTS_INLINE } = (args.pSubpassBeginInfo ?? args) as { contents?: number };
  return contents === VK.VK_SUBPASS_CONTENTS_INLINE;
}

/** Decides where one submit's timestamps go, and which spans they bound. */
export class Marks {
  count = 0;
  readonly spans: Span[] = [];
  #pass?: Span;
  #suspends = false;
  #passAllows = true;
  #allowed = true;

  /** @param first The index of the submit's first reading. */
  constructor(
    private readonly common: Pick<Span, 'track' | 'frame' | 'period'>,
    private readonly first: number,
    private readonly images: Images,
  ) {}

  /** A primary buffer's commands, with a query's index wherever a timestamp is to be written. */
  *place({ commands }: Recording, address: readonly number[]): Generator<Call | number> {
    const open = (name: string, at: readonly number[]): Span => {
      const start = this.first + this.count - 1;
      const span = { ...this.common, name, address: at, start, end: start };
      this.spans.push(span);
      return span;
    };
    const close = (span: Span): number => {
      span.end = this.first + this.count;
      return this.count++;
    };
    // Nothing may stand between the pieces of a suspended pass.
    const startsFree = !this.#pass;
    if (startsFree) yield this.count++;
    const whole = startsFree ? open('command buffer', address) : undefined;
    for (let index = 0; index < commands.length; index++) {
      const call = commands.get(index);
      const { name } = call;
      if (name.startsWith('vkCmdBeginRender')) {
        this.#pass ??= open('render pass', [...address, index]);
        this.#suspends = suspends(call);
        this.#passAllows = allowsMarks(call, this.images);
      }
      if (/^vkCmd(BeginRender|NextSubpass)/.test(name)) this.#allowed = this.#passAllows && isInline(call);
      yield call;
      if (endsPass(name)) {
        this.#allowed = !this.#suspends;
        if (this.#suspends || !this.#pass) continue;
        yield close(this.#pass);
        this.#pass = undefined;
      } else if (this.#allowed && WORK.test(name)) yield close(open(name, [...address, index]));
    }
    if (whole && !this.#pass) yield close(whole);
    else if (whole) this.spans.splice(this.spans.indexOf(whole), 1);
  }
}
