import type { Call, CallPlace, Input } from '@pvrcbn/format';
import type { TypedApi } from '@pvrcbn/native-capture';

type Described<Commands> = { [Name in keyof Commands]: { args: unknown; result: unknown } };

export type CallMaker<Commands extends Described<Commands>> = <Name extends keyof Commands & string>(
  name: Name,
  args: Input<Commands[Name]['args']>,
) => Call;

/** Makes added calls that stand beside another. */
export function callsBeside<Commands extends Described<Commands>>(
  api: TypedApi<Commands>,
  { frame, thread, setup }: CallPlace,
): CallMaker<Commands> {
  return (name, args) => api.create(name, args, { frame, thread, setup });
}
