/** The call that the player was making. */
export interface PlayedCall {
  readonly name: string;
  /** Null for a call that a transform added. */
  readonly number: number | null;
  readonly frame: number;
  readonly setup: boolean;
}

export interface Problem {
  /**
   * `error`: a call failed, and was left out. `check`: a read-back or a frame grab differs. `validation`: the API's
   * validation raised an error. `fatal`: the replay stopped here. A `warning` or a `note` does not fail the replay.
   */
  readonly kind: 'error' | 'check' | 'validation' | 'fatal' | 'warning' | 'note';
  readonly text: string;
  readonly call?: PlayedCall;
  /** A validation error's own name, such as a VUID. */
  readonly id?: string;
}

type Picture = { call: PlayedCall; width: number; height: number };

/** What native/player/session.cpp sends. */
export type PlayerMessage = { readonly bytes: Uint8Array } & Readonly<
  | ({ type: 'picture'; format: string; bottomUp: boolean; asked: boolean } & Picture)
  | ({ type: 'grab'; downscale: number } & Picture)
  | { type: 'fetched'; call: PlayedCall }
  | ({ type: 'problem'; kind: Problem['kind'] | 'damaged' } & Omit<Problem, 'kind'>)
  | { type: 'device'; name: string }
  | { type: 'frame'; frame: number; nanoseconds: number }
  | { type: 'times' }
  | { type: 'crash'; call: PlayedCall }
  | { type: 'end'; calls: number; checks: number }
>;

/** The sizes of a message's JSON and of its bytes, as two 64-bit numbers. */
const HEAD_SIZE = 16;

/** Parses what the player sends. A message that the stream's end cuts short is dropped. */
export async function* readPlayerMessages(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<PlayerMessage> {
  const text = new TextDecoder();
  // A head, then JSON, then bytes. Each gets memory of its own, so the bytes are aligned and can be kept.
  let pieces = [new Uint8Array(HEAD_SIZE)];
  let [current, filled] = [0, 0];
  for await (const chunk of chunks) {
    for (let at = 0; ; ) {
      const part = chunk.subarray(at, at + pieces[current].length - filled);
      pieces[current].set(part, filled);
      at += part.length;
      filled += part.length;
      if (filled < pieces[current].length) break;
      if (current === 0) {
        for (const size of new BigUint64Array(pieces[0].buffer)) pieces.push(new Uint8Array(Number(size)));
      } else if (current === 2) {
        yield { ...JSON.parse(text.decode(pieces[1])), bytes: pieces[2] };
        pieces = [pieces[0]];
      }
      [current, filled] = [(current + 1) % 3, 0];
    }
  }
}

/** One line, or more for a validation error, in which nothing can steer a terminal. */
export function describeProblem({ kind, text, call }: Problem): string {
  const which = call?.number === null ? `added call ${call.name}` : `call ${call?.number} (${call?.name})`;
  const place = call ? `${which} in ${call.setup ? 'the set-up' : `frame ${call.frame}`}: ` : '';
  const label = kind === 'warning' || kind === 'note' ? `${kind}: ` : '';
  return `${label}${place}${text}`.replace(/(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu, '\ufffd');
}
