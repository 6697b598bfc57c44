import type { Call } from '@pvrcbn/format';
import type { Transform } from '../core/transform.js';
import { isGlesQuery } from '../model/gles/is-query.js';
import { isVulkanQuery } from '../model/vulkan/is-query.js';
import { filterCalls } from './filter-calls.js';

const IS_QUERY = new Map<string, (call: Call) => boolean>([
  ['vulkan', isVulkanQuery],
  ['gles', isGlesQuery],
  ['opencl', ({ name }) => /^clGet/.test(name) && !name.endsWith('IDs')],
]);

/**
 * Drops the calls that change nothing: questions about the device and its objects, and polls that found work
 * unfinished. Those that hand out objects, wait, or read back results stay.
 *
 * @example
 * applyTransforms(trace.calls(), [dropQueries()]);
 */
export function dropQueries(): Transform {
  return { ...filterCalls((call) => call.endsFrame || !IS_QUERY.get(call.signature.api)?.(call)), name: 'dropQueries' };
}
