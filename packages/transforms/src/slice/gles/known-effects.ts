import { effectOf } from './effects.js';

/** Whether a trim knows what a command does. It keeps every call to one that it does not know. */
export const hasKnownEffects = (name: string): boolean => effectOf(name) !== undefined;
