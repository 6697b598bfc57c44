// What `carbon export cpp` writes beside a trace's calls.
import type { ApiInC } from '../apis/api-in-c.js';
import { files, gles, opencl, vulkan } from '../generated/cpp/sources.js';

export type { ApiInC };

export const apiInC = (api: 'vulkan' | 'gles' | 'opencl'): ApiInC => JSON.parse({ vulkan, gles, opencl }[api]);

/** By file name. `LABEL` stands for an export's label. */
export const supportFiles = (): Readonly<Record<string, string>> => JSON.parse(files);
