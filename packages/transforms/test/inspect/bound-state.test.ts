import { expect, test } from 'vitest';
import { describeBindings } from '../../src/inspect/state/describe-bindings.js';
import { plainValue } from '../../src/inspect/state/plain-value.js';
import { VulkanModel } from '../../src/model/vulkan/vulkan-model.js';
import { recorded } from './made-traces.js';

const boundAfter = (commands) => plainValue(describeBindings(new VulkanModel(), commands));

const COMMANDS = [
  ['vkCmdBindPipeline', { pipelineBindPoint: 1, pipeline: 5 }],
  ['vkCmdBindDescriptorSets', { firstSet: 1, layout: 9, pDescriptorSets: [6, 7] }],
  [
    'vkCmdBindDescriptorSets2KHR',
    { pBindDescriptorSetsInfo: { stageFlags: 0x21, firstSet: 2, layout: 9, pDescriptorSets: [8] } },
  ],
  ['vkCmdBindVertexBuffers', { firstBinding: 3, pBuffers: [10], pOffsets: [64] }],
  ['vkCmdPushConstants', { offset: 2, pValues: Uint8Array.of(1, 2, 3) }],
  ['vkCmdPushConstants', { offset: 3, pValues: Uint8Array.of(255) }],
  ['vkCmdSetCullMode', { cullMode: 1 }],
  ['vkCmdSetCullModeEXT', { cullMode: 2 }],
  ['vkCmdBeginRenderPass', {}],
  ['vkCmdNextSubpass', {}],
];

test('a later command replaces only what it names', () => {
  expect(boundAfter(recorded(1, ...COMMANDS).slice(1, -1))).toMatchObject({
    pipelines: { compute: 5 },
    descriptorSets: { graphics: { 1: { set: 6 }, 2: { set: 8 } }, compute: { 2: { set: 8 } } },
    vertexBuffers: { 3: { buffer: 10, offset: 64 } },
    pushConstants: '....01ff03',
    dynamicState: { CullMode: { cullMode: 'VK_CULL_MODE_BACK_BIT' } },
    pass: { subpass: 1 },
  });
});

test('secondary buffers leave only the pass', () => {
  const { pipelines, pushConstants, pass } = boundAfter(
    recorded(1, ...COMMANDS, ['vkCmdExecuteCommands']).slice(1, -1),
  );
  expect([pipelines, pushConstants, pass.subpass]).toEqual([{}, '', 1]);
});
