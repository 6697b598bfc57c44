import type { Call, CommandSignature } from '@pvrcbn/format';

/** As `command.parameter`. */
const OPTIONAL =
  /^(carbon|vkDestroy|vkFreeMemory|vkGetPhysicalDevice|vkCmdBind(IndexBuffer|ShadingRate|InvocationMask))|\.pipelineCache$|^vk(Queue|Acquire)\w+\.(fence|semaphore)$/;

const required = new WeakMap<CommandSignature, readonly string[]>();

/**
 * The first parameter of a Vulkan call that must be a handle and is null. A recorder stores null for a handle that it
 * does not know, so this is how a program's own use of a destroyed object shows.
 */
export function missingHandle({ signature, schema, args }: Call): string | undefined {
  let names = required.get(signature);
  if (!names) {
    const handles = signature.params.filter(
      ({ type, out }) => !out && typeof type === 'string' && schema.type(type)?.kind === 'handle',
    );
    names = handles.map(({ name }) => name).filter((name) => !OPTIONAL.test(`${signature.name}.${name}`));
    required.set(signature, names);
  }
  return names.find((name) => !args[name]);
}
