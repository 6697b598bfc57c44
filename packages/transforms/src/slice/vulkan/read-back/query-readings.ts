// No command stores a result in a query. So a set-up gives each query work of its own that counts to the same numbers.
import type { Call } from '@pvrcbn/format';
import { VK, vulkan } from '@pvrcbn/native-capture/vulkan';
import { linkOf } from '../link-of.js';
import type { Device, Queue } from '../objects.js';
import type { QueryPool } from '../queries.js';
import type { Staging } from '../staging-context.js';
import { Work } from '../work.js';
import { bindCompute, bindGraphics, cover, inPass } from './own-pipelines.js';
import { isPlain, type Reading, uploadWork } from './reading.js';

/** Commands that give a query its result. */
type Counting = (staging: Staging, queryPool: number, query: number) => Iterable<Call>;

const SIDE = 256;
const TARGET = { width: SIDE, height: SIDE };
/** Every device can dispatch this many groups in one direction. */
const MOST_GROUPS = 65535;
/** Of shaders/captured.vert. */
const BYTES_A_TRIANGLE = 12;

function* during(
  staging: Staging,
  queryPool: number,
  query: number,
  flags: number,
  work: Iterable<Call>,
): Iterable<Call> {
  const { commandBuffer } = staging;
  yield vulkan.create('vkCmdBeginQuery', { commandBuffer, queryPool, query, flags });
  yield* work;
  yield vulkan.create('vkCmdEndQuery', { commandBuffer, queryPool, query });
}

const drawing = (draws: (staging: Staging) => Iterable<Call>, flags = 0, captures = false): Counting =>
  function* (staging, queryPool, query) {
    yield* bindGraphics(staging, TARGET, {
      vertex: captures ? 'captured.vert' : 'cover.vert',
      fragment: 'nothing.frag',
    });
    yield* inPass(staging, TARGET, undefined, during(staging, queryPool, query, flags, draws(staging)));
  };

function samplesPassed(count: number, { info }: Device): Counting {
  const features = info.pEnabledFeatures ?? linkOf(info.pNext, 'VkPhysicalDeviceFeatures2')?.features;
  return drawing(
    function* (staging) {
      yield* cover(staging, SIDE, SIDE, Math.floor(count / SIDE ** 2));
      yield* cover(staging, SIDE, Math.floor(count / SIDE) % SIDE);
      yield* cover(staging, count % SIDE, 1);
    },
    features?.occlusionQueryPrecise ? VK.VK_QUERY_CONTROL_PRECISE_BIT : 0,
  );
}

const primitivesCaptured = (written: number, needed: number): Counting =>
  drawing(
    function* (staging) {
      const { commandBuffer, objects } = staging;
      const size = Math.max(4, written * BYTES_A_TRIANGLE);
      const memory = objects.allocate(Math.ceil(size / 2 ** 16) * 2 ** 16);
      const buffer = objects.buffer(size, VK.VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT, memory);
      const binding = { bindingCount: 1, pBuffers: [buffer], pOffsets: [0], pSizes: [size] };
      yield vulkan.create('vkCmdBindTransformFeedbackBuffersEXT', { commandBuffer, ...binding });
      yield vulkan.create('vkCmdBeginTransformFeedbackEXT', { commandBuffer });
      yield* cover(staging, 0, 0, needed);
      yield vulkan.create('vkCmdEndTransformFeedbackEXT', { commandBuffer });
    },
    0,
    true,
  );

const invocations = (count: number): Counting =>
  function* (staging, queryPool, query) {
    const dispatch = (groupCountX: number, groupCountY: number): Call =>
      vulkan.create('vkCmdDispatch', {
        commandBuffer: staging.commandBuffer,
        groupCountX,
        groupCountY,
        groupCountZ: 1,
      });
    yield bindCompute(staging, 'nothing.comp');
    const work = [dispatch(MOST_GROUPS, Math.floor(count / MOST_GROUPS)), dispatch(count % MOST_GROUPS, 1)];
    yield* during(staging, queryPool, query, 0, work);
  };

const timestamp: Counting = ({ commandBuffer }, queryPool, query) => [
  vulkan.create('vkCmdWriteTimestamp', {
    commandBuffer,
    pipelineStage: VK.VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT,
    queryPool,
    query,
  }),
];

/** How the statistics of a draw relate is the driver's affair, so only those of dispatches can be counted again. */
function statistics(mask: number, values: readonly number[]): Counting | undefined {
  const compute = VK.VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT;
  const bits = Array.from({ length: 31 }, (_, bit) => 1 << bit).filter((bit) => mask & bit);
  if (bits.some((bit, at) => bit !== compute && values[at])) return undefined;
  return invocations(values[bits.indexOf(compute)] ?? 0);
}

function countingOf({ info, device }: QueryPool, values: readonly number[], queue: Queue): Counting | undefined {
  if (info.queryType === VK.VK_QUERY_TYPE_TIMESTAMP) return timestamp;
  if (values.some((value) => value >= MOST_GROUPS ** 2)) return undefined;
  if (info.queryType === VK.VK_QUERY_TYPE_PIPELINE_STATISTICS) return statistics(info.pipelineStatistics, values);
  if (!queue.draws) return undefined;
  if (info.queryType === VK.VK_QUERY_TYPE_OCCLUSION) return samplesPassed(values[0], device);
  if (info.queryType === VK.VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT)
    return primitivesCaptured(values[0], values[1]);
  if (info.queryType !== VK.VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT) return undefined;
  return drawing((staging) => cover(staging, 0, 0, values[0]));
}

export function queryReadings(pool: QueryPool, mainQueue: Queue | undefined): Reading[] {
  const { id: queryPool, values } = pool;
  if (!mainQueue || !values) return [];
  const size = 8 * (values + 1);
  return pool.queries.flatMap((written, query): Reading[] => {
    if (!written || isPlain(written)) return [];
    const range = { queryPool, firstQuery: query, queryCount: 1 };
    // With no wait, since one that the program never ended would hold it for ever.
    const flags = VK.VK_QUERY_RESULT_64_BIT | VK.VK_QUERY_RESULT_WITH_AVAILABILITY_BIT;
    const reading: Reading = {
      size,
      queue: mainQueue,
      replaces: [written],
      copy: ({ commandBuffer, buffer: dstBuffer }, dstOffset) => [
        vulkan.create('vkCmdCopyQueryPoolResults', {
          commandBuffer,
          ...range,
          dstBuffer,
          dstOffset,
          stride: size,
          flags,
        }),
      ],
      upload(clock, bytes) {
        const numbers = Array.from(new BigUint64Array(Uint8Array.from(bytes).buffer), Number);
        // The main queue may be unable to write timestamps.
        const queue = (written.by instanceof Work && written.by.queue) || mainQueue;
        const counting = numbers.pop() ? countingOf(pool, numbers, queue) : undefined;
        if (!counting) return undefined;
        const commands = (staging: Staging): Iterable<Call> => counting(staging, queryPool, query);
        const work = uploadWork(clock, queue, { target: pool, pieces: [], commands });
        work.queries.push(range);
        return work;
      },
    };
    return [reading];
  });
}
