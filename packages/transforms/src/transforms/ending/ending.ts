import type { Call } from '@pvrcbn/format';
import type { Address } from '../../core/address.js';
import type { Replacement } from '../../core/rewrite.js';

/** A call that has the player take a picture. */
export interface Shot {
  /** Such as `colour0` or `texture-set0-binding1`. It is fit for a file name. */
  readonly role: string;
  /** The id of the image, or of the surface. */
  readonly object: number;
  readonly call: Call;
  /** Set if the call fetches plain bytes, and takes no picture of its own. */
  readonly layout?: { readonly width: number; readonly height: number; readonly format: string };
}

export interface EndRequest {
  /** The call at which the trace ends. It may belong to another API. */
  readonly last: Call;
  readonly address: Address;
  /** Show every attachment and texture, and not only the target. */
  readonly everything: boolean;
  readonly freshId: () => number;
  readonly warnings: string[];
}

export interface End {
  /** What replaces the last call. */
  readonly last?: readonly Call[];
  /** Closes what is open, and lets all work finish. */
  readonly tail: readonly Call[];
  readonly shots: readonly Shot[];
  /** Applied to every call of the API, those above included. */
  patch?(call: Call): Replacement;
}

/** Knows how to end one API's calls at any point. */
export interface Ending {
  /** Gets each call of its API. Under a subcommand's address it does not get the last. */
  observe(call: Call): void;
  end(request: EndRequest): End;
}
