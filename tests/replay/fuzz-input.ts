import { pipeCalls } from '@pvrcbn/format/internal/calls';

/** The fuzz target lends the player its device, as a recorded program does. */
const NEEDS_LOADER = /^(vk(Create|Destroy)(Instance|Device)|carbonDescribeDevice)$/;

/** Calls as the bytes that fuzz-player takes. */
export async function fuzzInput(calls): Promise<Buffer> {
  const [kept, parts] = [[], []];
  for await (const call of calls) if (!NEEDS_LOADER.test(call.name)) kept.push(call);
  for await (const part of pipeCalls(kept)) parts.push(part.slice());
  return Buffer.concat(parts);
}
