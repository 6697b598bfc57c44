import type { Call } from '@pvrcbn/format';

/** Members and results that hold an address, a time or another number that the system picks anew in each run. */
const VARYING_MEMBER = /Address(es)?$|^address$|[tT]imestamps?$|Time$|^pMaxDeviation$|^(fd|pFd|window|xid)$/;
const VARYING_RESULT = /Address[A-Z]*$/;
/** Commands whose outputs are all such numbers. */
const VARYING_OUTPUTS =
  /^(clGet(EventProfilingInfo|(DeviceAnd)?HostTimer)|glGetQueryObjectu?i64v|glGet(Buffer|VertexAttrib)?Pointerv|vkGet(CalibratedTimestamps|PastPresentationTiming))[A-Z]*$/;

const VK_QUERY_TYPE_TIMESTAMP = 2;
const GL_TIMESTAMP = 0x8e28;
const LARGEST_BUFFER = 2n ** 32n;

/** Where Linux maps a 64-bit process. OpenCL passes such pointers as numbers, in property lists and answers. */
const isHostAddress = (value: bigint): boolean => value >= 0x5500_0000_0000n && value < 2n ** 48n;

/** What differs between two runs of one program, and how the values of one answer to those of the other. */
export class RunToRun {
  /** Ids in the first trace whose object has another id in the second. */
  readonly ids = new Map<number, number>();
  /** From how far a device address has moved to the lowest and highest addresses that moved so. */
  readonly #moves = new Map<bigint, [bigint, bigint]>();
  readonly #timestampPools = new Set<unknown>();

  /** Give it each pair of calls of one name, before they are compared. */
  observe(a: Call, b: Call): void {
    if (a.name === 'vkCreateQueryPool') {
      const { pCreateInfo, pQueryPool } = a.args as { pCreateInfo?: { queryType: number }; pQueryPool?: number };
      if (pCreateInfo?.queryType === VK_QUERY_TYPE_TIMESTAMP) this.#timestampPools.add(pQueryPool);
    } else if (a.name.startsWith('vkGetBufferDeviceAddress')) {
      const [from, to] = [a.result, b.result];
      if (typeof from !== 'bigint' || typeof to !== 'bigint') return;
      const range = this.#moves.get(to - from) ?? [from, from];
      if (from < range[0]) range[0] = from;
      if (from > range[1]) range[1] = from;
      this.#moves.set(to - from, range);
    }
  }

  varies = (member: string): boolean => VARYING_MEMBER.test(member);
  resultVaries = ({ name }: Call): boolean => VARYING_RESULT.test(name);

  outputsVary(call: Call): boolean {
    if (call.name === 'vkGetQueryPoolResults') return this.#timestampPools.has(call.args.queryPool);
    return call.name.startsWith('glGetInteger') ? call.args.pname === GL_TIMESTAMP : VARYING_OUTPUTS.test(call.name);
  }

  /** Whether two numbers are one address, as far as can be told. Only a `host` value may be the host's. */
  sameAddress(a: bigint, b: bigint, host: boolean): boolean {
    const range = this.#moves.get(b - a);
    if (range && a >= range[0] && a < range[1] + LARGEST_BUFFER) return true;
    return host && isHostAddress(a) && isHostAddress(b);
  }

  /** The first offset at which two equally long arrays differ other than in an address, or -1. */
  firstDifference(a: Uint8Array, b: Uint8Array, host: boolean): number {
    const word = (bytes: Uint8Array, at: number): bigint =>
      new DataView(bytes.buffer, bytes.byteOffset + at, 8).getBigUint64(0, true);
    for (let at = 0; at < a.length; at++) {
      if (a[at] === b[at]) continue;
      let start = Math.max(0, at - 7);
      const last = Math.min(at, a.length - 8);
      while (start <= last && !this.sameAddress(word(a, start), word(b, start), host)) start++;
      if (start > last) return at;
      at = start + 7;
    }
    return -1;
  }
}
