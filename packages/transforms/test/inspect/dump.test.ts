import { createCall, Schema, TraceError, traceFromBytes, traceToBytes } from '@pvrcbn/format';
import { parseFrameSpec } from '@pvrcbn/framespec';
import { describe, expect, test } from 'vitest';
import { callsFromJson, dumpCalls, dumpTree } from '../../src/index.js';
import { NASTY, present, recorded, submit, textOf, traceOf, vk } from './made-traces.js';

const label = (pLabelName) => ['vkCmdBeginDebugUtilsLabelEXT', { pLabelInfo: { pLabelName } }];
const draw = (vertexCount) => ['vkCmdDraw', { vertexCount }];

describe('filters', () => {
  const numbersOf = async (filter) => {
    const frame = (buffer) => [
      vk('vkCreateBuffer', { pBuffer: buffer }),
      vk('vkDestroyBuffer', { buffer }, { thread: 1 }),
      present(),
    ];
    const trace = await traceOf([10, 11, 12, 13].map(frame));
    return ((await textOf(dumpCalls(trace, filter))).match(/^\d+/gm) ?? []).map(Number);
  };

  test.each([
    [{ frames: parseFrameSpec('1-2,2,9') }, [3, 4, 5, 6, 7, 8]],
    [{ frames: parseFrameSpec('1,3...') }, [3, 4, 5, 9, 10, 11]],
    [{ names: ['*createbuf*', 'vk.*'] }, [0, 3, 6, 9]],
    [{ threads: [1], frames: parseFrameSpec('2-') }, [7, 10]],
    [{ objects: [11, 13], names: ['vkCreateBuffer'] }, [3, 9]],
    [{ objects: [12] }, [6, 7]],
  ])('case %# picks the right calls', async (filter, numbers) => expect(await numbersOf(filter)).toEqual(numbers));
});

describe('the tree', () => {
  const calls = [
    recorded(1, draw(7)),
    present(),
    ...Array.from({ length: 9 }, present),
    recorded(2, draw(8)),
    recorded(
      2,
      label('a'),
      ['vkCmdBeginRenderPass'],
      ['vkCmdEndDebugUtilsLabelEXT'],
      ['vkCmdExecuteCommands', { pCommandBuffers: [1] }],
      ['vkCmdEndRenderPass'],
      draw(9),
    ),
    present(),
    present(),
    submit(2),
    recorded(2, draw(10)),
    present(),
  ];
  const outline = async (options) =>
    (await textOf(dumpTree(await traceOf(calls), options)))
      .replace(/\d+ f\d+ t0 |\(.*/g, '')
      .trimEnd()
      .split('\n');

  test('opens a late frame with buffers that were recorded long before', async () => {
    expect(await outline({ frames: parseFrameSpec('12') })).toEqual([
      'vkQueueSubmit',
      '  [26.0] VkCommandBuffer#2',
      '    [26.0.0] vkCmdBeginDebugUtilsLabelEXT',
      '      [26.0.1] vkCmdBeginRenderPass',
      '        [26.0.2] vkCmdEndDebugUtilsLabelEXT',
      '      [26.0.3] vkCmdExecuteCommands',
      '        [26.0.3.0] VkCommandBuffer#1',
      '          [26.0.3.0.0] vkCmdDraw',
      '      [26.0.4] vkCmdEndRenderPass',
      '    [26.0.5] vkCmdDraw',
      'vkBeginCommandBuffer',
      'vkEndCommandBuffer',
      'vkQueuePresentKHR',
    ]);
  });

  test('shows a match with the rows that it lies under', async () => {
    const lines = await textOf(dumpTree(await traceOf(calls), { names: ['vkCmdEndRenderPass'], json: true }));
    const rows = lines
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(rows.map(({ address }) => address)).toEqual([undefined, '26.0', '26.0.0', '26.0.4']);
  });

  test('ends for a buffer that runs itself', async () => {
    const trace = await traceOf([
      recorded(1, ['vkCmdExecuteCommands', { pCommandBuffers: [1] }]),
      present(),
      submit(1),
    ]);
    expect((await textOf(dumpTree(trace, { frames: parseFrameSpec('1') }))).trimEnd().split('\n')).toHaveLength(4);
  });
});

describe('a JSON dump', () => {
  const own = new Schema([
    { kind: 'command', name: 'later', id: 0, api: 'vulkan', params: [{ name: 'x', type: 'f32' }] },
  ]);
  const calls = [
    vk('vkSetDebugUtilsObjectNameEXT', { pNameInfo: { pObjectName: `${NASTY} {[ 日本語` } }),
    vk('vkCreateShaderModule', { pCreateInfo: { pCode: new Uint8Array(3000).fill(9) } }),
    createCall(own, 'later', { x: -0 }),
    present(),
  ];
  const dumped = async () =>
    textOf(dumpCalls(await traceOf(calls, { properties: { note: 'é' }, complete: false }), { json: true }));
  const lines = (text) => text.trimEnd().split('\n');
  const values = (text) => lines(text.replace('-0.0', '"-0"')).map((line) => JSON.parse(line));
  const utf16 = (text) => Buffer.from(text, 'utf16le');

  async function redumped(saved) {
    const bytes = Buffer.from(saved);
    const dump = callsFromJson(
      Array.from({ length: Math.ceil(bytes.length / 7) }, (_, at) => bytes.subarray(7 * at, 7 * at + 7)),
    );
    const trace = await traceFromBytes(
      await traceToBytes(dump.calls, { properties: () => dump.properties, complete: () => dump.complete }),
    );
    return textOf(dumpCalls(trace, { json: true }));
  }

  test('has a line for each call, and nothing that steers a terminal', async () => {
    expect(lines(await dumped())).toHaveLength(calls.length);
    expect(lines(await dumped()).join('')).not.toMatch(/\p{Cc}/u);
  });

  test.each([
    ['as it is', (text) => text],
    ['with a byte-order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['with blank lines and no last newline', (text) => lines(text).join('\n\n')],
    ['as UTF-16', (text) => utf16(`\ufeff${text}`)],
    ['as big-endian UTF-16 with no mark', (text) => utf16(text).swap16()],
    [
      'spread over lines',
      (text) =>
        values(text)
          .map((value) => JSON.stringify(value, null, 2))
          .join('\n'),
    ],
    ['as one array', (text) => JSON.stringify(values(text), null, '\t')],
    ['as one array on one line', (text) => JSON.stringify(values(text))],
  ])('saved %s becomes the same trace', async (_, save) => {
    const text = await dumped();
    expect(await redumped(save(text))).toBe(text);
  });

  test.each([
    [(text) => text.replace('"later",', '"later"'), 'line 3 is not valid JSON'],
    [(text) => text.replace('-0.0}}', '-0.0}'), 'line 3 is not valid JSON: a bracket is not closed'],
    [(text) => text.replace('"codeSize"', '"size"'), 'line 2: vkCreateShaderModule.pCreateInfo has no member "size"'],
    [(text) => Buffer.from(text.replace('日本語', 'é'), 'latin1'), 'neither UTF-8 nor UTF-16'],
    [() => '\n\n', 'it holds no call'],
  ])('with mistake %# is refused by its line', async (spoil, message) => {
    const reading = redumped(spoil(await dumped()));
    await expect(reading).rejects.toThrow(message);
    await expect(reading).rejects.toThrow(TraceError);
  });
});
