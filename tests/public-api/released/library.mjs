// A script written against the release. It prints what it learns of the trace that it is given.
import {
  callFromJson,
  callToJson,
  callToText,
  frameGrabs,
  streamOf,
  traceFromBytes,
  traceToBytes,
} from '@pvrcbn/format';
import { openTrace } from '@pvrcbn/format/node';
import { parseFrameSpec } from '@pvrcbn/framespec';
import { replay } from '@pvrcbn/native-capture/node';
import { vulkan } from '@pvrcbn/native-capture/vulkan';
import * as transforms from '@pvrcbn/transforms';
import { loadTransform, transformFile, trimFile } from '@pvrcbn/transforms/node';

const [path] = process.argv.slice(2);
const show = (name, value) => console.log(name, JSON.stringify(value));
async function listed(iterable) {
  const all = [];
  for await (const each of iterable) all.push(each);
  return all;
}

const spec = parseFrameSpec('1-2,4');
show('frames', [spec.has(2), spec.has(3), [...spec.segments()], `${spec}`]);

const trace = await openTrace(path);
show('info', [trace.info.frames, trace.info.calls, trace.info.complete]);
const [draw] = await listed(trace.calls({ first: 2, last: 2, names: ['vkCmdDraw'] }));
show('call', [
  callToText(draw),
  callToText(callFromJson(draw.schema, JSON.parse(callToJson(draw.with({ instanceCount: 2 }))))),
]);
show('grabs', (await listed(frameGrabs(trace))).length);
show('selected', (await listed(transforms.selectCalls(trace, { frames: spec, names: ['vkQueue*'] }))).length);
show('bound', (await transforms.stateAt(trace, draw.number)).bound);
show('graph', await transforms.frameGraph(trace.calls(), { frame: 2 }));
show('verdict', await transforms.verify(trace));

const waitAfterSubmits = transforms.mapCalls((call) =>
  call.name === 'vkQueueSubmit' ? [call, vulkan.create('vkQueueWaitIdle', { queue: call.args.queue })] : undefined,
);
const { calls, reports } = transforms.applyTransforms(trace, [transforms.trim({ frames: 3 }), waitAfterSubmits]);
const inMemory = await traceFromBytes(await traceToBytes(streamOf(await listed(calls))));
show('transformed', [inMemory.info.frames, reports.map(({ transform }) => transform)]);

const cuts = await trimFile(path, 'cut.pvrcbn', { frames: spec });
show(
  'cuts',
  cuts.map((cut) => [cut.path.replace(/.*\//, ''), cut.info.frames]),
);
const used = await Promise.all(['loop=count:2,first:1,last:1', 'dropQueries'].map(loadTransform));
const looped = await transformFile(cuts[0].path, 'looped.pvrcbn', used.flat());
const shown = [];
const onScreenshot = ({ frame, width, height }) => void shown.push([frame, width, height]);
const { ok } = await replay(looped.path, { offscreen: true, check: true, screenshots: 'all', onScreenshot });
show('replayed', [ok, shown]);
await trace.close();
