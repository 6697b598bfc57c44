import type { Call } from '@pvrcbn/format';
import type { ApiEffects } from '../api-effects.js';
import { createForBaking } from './for-baking.js';
import { creatingOnly, destroyedParameter, withList } from './lifetimes.js';
import { onlyStores, VulkanState } from './state.js';

const parameters = new Map<string, string | undefined>();

function withoutMissing(call: Call, missing: (id: number) => boolean): Call | undefined {
  if (!parameters.has(call.name)) parameters.set(call.name, destroyedParameter(call.name));
  const parameter = parameters.get(call.name);
  if (!parameter) return call;
  const named = call.args[parameter] as number | readonly number[] | null;
  const ids = typeof named === 'number' ? [named] : (named ?? []);
  const left = ids.filter((id) => !id || !missing(id));
  // Destroying null is allowed, but not through a device that is missing.
  const others = call.signature.params.some(
    ({ name }) => name !== parameter && /device|instance|Pool$/.test(name) && missing(call.args[name] as number),
  );
  if (others || (left.length < ids.length && !left.some(Boolean))) return undefined;
  return left.length === ids.length ? call : withList(call, parameter, left);
}

export const effects: ApiEffects = {
  createState: (tracker) => new VulkanState(tracker),
  withoutMissing,
  creatingOnly,
  onlyStores,
  createForBaking,
};
