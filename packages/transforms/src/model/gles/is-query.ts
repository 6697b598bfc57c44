import type { Call } from '@pvrcbn/format';
import { gles } from '@pvrcbn/native-capture/gles';
import { internalFacts } from '@pvrcbn/native-capture/internal/gles-facts';

/** Later calls use the handles that these give. */
const GIVES_HANDLES = /^egl(Get(Platform)?Display|GetConfigs|ChooseConfig)/;

const QUERIES = new Set(
  internalFacts.passive.filter((name) => /^e?gl(Get|Is|Query|Check|Validate)/.test(name) && !GIVES_HANDLES.test(name)),
);

export const isGlesQuery = ({ name }: Call): boolean => QUERIES.has(gles.canonical(name));
