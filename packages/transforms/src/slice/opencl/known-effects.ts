/** They change how later commands run, in ways that a trim does not follow. It keeps every call to them. */
const UNFOLLOWED = ['clSetCommandQueueProperty', 'clSetDefaultDeviceCommandQueue'];

export const hasKnownEffects = (name: string): boolean => !UNFOLLOWED.includes(name);
