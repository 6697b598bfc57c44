// What `carbon export cpp` writes beside a trace's calls. This is not part of the supported interface.
import type { ApiInC } from './cpp/api-in-c.js';
import { files, gles, opencl, vulkan } from './generated/cpp/sources.js';

export type { ApiInC };

export const apiInC = (api: 'vulkan' | 'gles' | 'opencl'): ApiInC => JSON.parse({ vulkan, gles, opencl }[api]);

/** By file name. `LABEL` stands for an export's label. */
export const supportFiles = (): Readonly<Record<string, string>> => JSON.parse(files);
