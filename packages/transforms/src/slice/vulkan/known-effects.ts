import { knownCommandEffect } from './command-effects.js';
import { routeOf } from './state.js';

/** False where a trim would keep every earlier call to the command, for want of knowing what it does. */
export const hasKnownEffects = (name: string): boolean =>
  (name.startsWith('vkCmd') ? knownCommandEffect(name) : routeOf(name)) !== undefined;
