import type { Call } from '@pvrcbn/format';

/** Whether an OpenCL call did nothing but report an error. A command returns an error code, an object, or nothing. */
export function failed({ result, signature }: Call): boolean {
  return signature.result === 'cl_error' ? result !== 0 : signature.result !== undefined && !result;
}
