import { asEncoded, type Call } from './call.js';
import { CallPacker } from './call-packer.js';
import { CallRun, runsOf } from './call-run.js';
import { streamOf } from './call-stream.js';
import { HEADER_SIZE, TAG } from './part.js';

const CHUNK_SIZE = 256 * 1024;

/**
 * Encodes calls for a consumer that cannot seek, such as the player. Each chunk is a part in which a command's
 * signature and a call's bulk data stand just before their use. Types are left out: the consumer has its own.
 * A chunk's bytes last only until the next is asked for.
 */
export async function* pipeCalls(calls: AsyncIterable<Call> | Iterable<Call>): AsyncGenerator<Uint8Array> {
  const packer: CallPacker = new CallPacker((signature) => {
    if (signature.kind !== 'command') return;
    const { kind, id, name } = signature;
    packer.part.json(TAG.signature, { kind, id, name });
  });
  /** Stops at a call whose blobs must be awaited, or that starts a chunk. In the generator the loop would be slower. */
  const packFrom = (batch: readonly (Call | CallRun)[], start: number): number => {
    let at = start;
    for (; at < batch.length; at++) {
      const next = batch[at];
      if (next instanceof CallRun) packer.packRun(next);
      else if (asEncoded(next).blobs.length || packer.size >= CHUNK_SIZE) break;
      else packer.pack(asEncoded(next));
    }
    return at;
  };
  for await (const batch of runsOf(streamOf(calls), { borrows: true })) {
    for (let at = packFrom(batch, 0); at < batch.length; at = packFrom(batch, at + 1)) {
      if (packer.size >= CHUNK_SIZE) yield packer.takePart(true);
      const call = asEncoded(batch[at] as Call);
      for (const blob of call.blobs) packer.part.record(TAG.blob, await blob.read());
      packer.pack(call);
    }
    packer.release();
    if (packer.size >= CHUNK_SIZE) yield packer.takePart(true);
  }
  if (packer.size > HEADER_SIZE) yield packer.takePart(true);
}
