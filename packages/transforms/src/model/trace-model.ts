import type { Call } from '@pvrcbn/format';
import { type ApiModel, addressOf } from './api-model.js';
import { GlesModel } from './gles/gles-model.js';
import { LiveObjects } from './live-objects.js';
import { OpenClModel } from './opencl/opencl-model.js';
import { VulkanModel } from './vulkan/vulkan-model.js';

/** For the recorder's own calls, and for an API that Carbon does not know. */
const STATELESS: ApiModel = {
  execute: (call) => [{ call, address: addressOf(call), labels: [], work: () => undefined }],
  observe() {},
};

/** The model of each API in one trace. They share one table of objects. */
export class TraceModel {
  readonly objects = new LiveObjects();
  readonly vulkan = new VulkanModel(this.objects);
  readonly gles = new GlesModel(this.objects);
  readonly opencl = new OpenClModel(this.objects);

  of({ signature: { api } }: Call): ApiModel {
    return api === 'vulkan' || api === 'gles' || api === 'opencl' ? this[api] : STATELESS;
  }
}
