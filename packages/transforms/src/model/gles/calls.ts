import type { Call } from '@pvrcbn/format';
import { type Commands, type GlesCall, gles } from '@pvrcbn/native-capture/gles';
import type { CallMaker } from '../../core/calls-beside.js';

export type GlesMaker = CallMaker<Commands>;

/** The call with its types and its core name, or undefined if it failed. Use `call` itself to make changed copies. */
export function succeeded(call: Call): GlesCall | undefined {
  if (call.args.error || (call.name.startsWith('egl') && call.result === 0)) return undefined;
  const name = gles.canonical(call.name);
  return (name === call.name ? call : { name, args: call.args, result: call.result }) as GlesCall;
}

export const isDraw = (name: string): boolean => /^gl(Multi)?Draw(Arrays|Elements|Range)/.test(name);
