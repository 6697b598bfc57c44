import { createCall, Schema } from '@pvrcbn/format';
import { vulkan } from '@pvrcbn/native-capture/vulkan';
import { expect, it } from 'vitest';
import { forEachInput } from '../../src/core/handles.js';

it('finds a handle in a structure that was described after its command was first used', () => {
  const all = vulkan.schema.signatures();
  const early = new Schema(all.filter(({ name }) => name !== 'VkSamplerYcbcrConversionInfo'));
  const handlesOf = (schema, pNext) => {
    const found = [];
    forEachInput(createCall(schema, 'vkCreateSampler', { device: 3, pCreateInfo: { pNext } }), (id) => found.push(id));
    return found;
  };
  expect(handlesOf(early, [])).toEqual([3]);
  expect(handlesOf(new Schema(all), [{ $type: 'VkSamplerYcbcrConversionInfo', conversion: 7 }])).toEqual([3, 7]);
});
