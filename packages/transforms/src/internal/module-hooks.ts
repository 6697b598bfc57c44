// Node's module hooks for a user's transform and what it imports. They run on the loader's own thread.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';

const TYPESCRIPT = /\.m?ts$/;

/** The addresses of the modules that the hooks apply to. The rest of the process loads as it would without them. */
const userModules = new Set<string>();

export const initialize: InitializeHook<string> = (url) => {
  userModules.add(url);
};

/** TypeScript sources import one another by the names of their output, or with no extension. */
function sourceFor(specifier: string, parent: string): string {
  if (!TYPESCRIPT.test(parent) || !/^\.\.?\//.test(specifier)) return specifier;
  const names = [specifier, specifier.replace(/\.(m?)js$/, '.$1ts'), `${specifier}.ts`];
  return names.find((name) => existsSync(new URL(name, parent))) ?? specifier;
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const parent = context.parentURL;
  if (!parent || !userModules.has(parent)) return next(specifier, context);
  // The module gets the running copy of Carbon even where it has another, since calls belong to the copy that read them.
  if (specifier.startsWith('@pvrcbn/')) {
    try {
      return await next(specifier, { ...context, parentURL: import.meta.url });
    } catch {
      return next(specifier, { ...context, parentURL: parent });
    }
  }
  const resolved = await next(sourceFor(specifier, parent), context);
  if (resolved.url.startsWith('file:')) userModules.add(resolved.url);
  return resolved;
};

export const load: LoadHook = async (url, context, next) => {
  if (!userModules.has(url) || !TYPESCRIPT.test(url)) return next(url, context);
  const { transform } = await import('esbuild');
  const sourcefile = fileURLToPath(url);
  const { code } = await transform(await readFile(sourcefile), {
    sourcefile,
    loader: 'ts',
    format: 'esm',
    target: `node${process.versions.node}`,
    sourcemap: 'inline',
  });
  return { format: 'module', source: code, shortCircuit: true };
};
