import { CL } from '@pvrcbn/native-capture/opencl';

/** `clCreateCommandQueue` takes flags. Its successor takes a list of keys and values, which may hold them. */
type Properties = bigint | readonly bigint[] | null;

const FLAGS_KEY = BigInt(CL.CL_QUEUE_PROPERTIES);
const PROFILING = BigInt(CL.CL_QUEUE_PROFILING_ENABLE);

/** Where a list has its flags, or 0 if it has none. */
const flagsIn = (list: readonly bigint[]): number => list.findIndex((key, at) => at % 2 === 0 && key === FLAGS_KEY) + 1;

export function isInOrder(properties: Properties): boolean {
  const list = typeof properties === 'bigint' ? [FLAGS_KEY, properties] : (properties ?? []);
  const at = flagsIn(list);
  return !(at && (list[at] ?? 0n) & CL.CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE);
}

export function withProfiling(properties: Properties): bigint | bigint[] {
  if (typeof properties === 'bigint') return properties | PROFILING;
  const list = properties ?? [0n];
  const at = flagsIn(list);
  return at ? list.with(at, list[at] | PROFILING) : [FLAGS_KEY, PROFILING, ...list];
}
