import { type Call, UsageError } from '@pvrcbn/format';

/**
 * A place in a trace: a call's number, then pairs of a command buffer and a command in it, each counted from 0. The
 * first pair lies under a submit, and each further pair under a command that runs secondary buffers.
 */
export type Address = readonly number[];

/** A call's number, an address, or an address as text: `120.0.4`. */
export type AddressLike = number | string | Address;

export function parseAddress(given: AddressLike): Address {
  const text = typeof given === 'object' ? given.join('.') : String(given);
  if (/^\d{1,15}(\.\d{1,15}\.\d{1,15})*$/.test(text)) return text.split('.').map(Number);
  throw new UsageError(`${JSON.stringify(text)} is neither a call's number nor SUBMIT.BUFFER.COMMAND, such as 120.0.4`);
}

export const noSuchCall = (number: number): UsageError =>
  new UsageError(`the trace has no call ${number}: \`carbon dump\` lists their numbers`);

/** How a message names a call. */
export const describeCall = ({ number, name, frame }: Call): string =>
  `${number === null ? 'an added call' : `call ${number}`} (${name}) in frame ${frame}`;
