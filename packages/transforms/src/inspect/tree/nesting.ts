import type { Call } from '@pvrcbn/format';

/** Commands that open and close a group of calls. */
const GROUPS: readonly [open: RegExp, close: RegExp][] = [
  [/^vkCmdBeginRender(Pass|ing)/, /^vkCmdEndRender(Pass|ing)/],
  [/^vkCmd(BeginDebugUtilsLabel|DebugMarkerBegin)/, /^vkCmd(EndDebugUtilsLabel|DebugMarkerEnd)/],
  [/^vkQueueBeginDebugUtilsLabel/, /^vkQueueEndDebugUtilsLabel/],
  [/^glPush(DebugGroup|GroupMarker)/, /^glPop(DebugGroup|GroupMarker)/],
];

/** Labels that a program never closes would otherwise indent without end. */
const DEEPEST = 24;

const roles = new Map<string, { opens: number; closes: number }>();

function roleOf(name: string): { opens: number; closes: number } {
  let role = roles.get(name);
  if (!role) {
    role = {
      opens: GROUPS.findIndex(([open]) => open.test(name)),
      closes: GROUPS.findIndex(([, close]) => close.test(name)),
    };
    roles.set(name, role);
  }
  return role;
}

/** Follows the passes and debug labels of one command buffer or thread. A pass and a label may overlap. */
export class Nesting {
  readonly #open: number[] = [];

  /** How many groups the call lies in. One that opens a group lies outside it, and one that closes it inside. */
  depthOf(call: Call): number {
    const depth = this.#open.length;
    const { opens, closes } = roleOf(call.name);
    if (opens >= 0) this.#open.push(opens);
    else if (closes >= 0 && this.#open.includes(closes)) this.#open.splice(this.#open.lastIndexOf(closes), 1);
    return Math.min(depth, DEEPEST);
  }
}
