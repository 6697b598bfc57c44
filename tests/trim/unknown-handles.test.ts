import { openTrace } from '@pvrcbn/format/node';
import { expect, it } from 'vitest';
import { mapHandles } from '../../packages/transforms/src/core/handles.js';
import { StateTracker } from '../../packages/transforms/src/slice/state-tracker.js';
import { vulkanCase, vulkanCases } from '../support/index.js';
import { recorded } from './cuts.js';

/** No driver forgives the loss of one of these. */
const DISPATCHABLE = /^Vk(Instance|PhysicalDevice|Device|CommandBuffer|Queue)$/;
const programs = vulkanCases('bench', 'ending', 'scripted', 'no-window').filter(
  ({ name }) => process.env.THOROUGH || name === 'subpasses',
);

/** Answers each fetch with zeros. */
const execute = async (plan) =>
  plan.filter(({ name }) => name === 'carbonFetchMemory').map(({ args }) => new Uint8Array(Number(args.size)));

it.for(programs)('cuts $name whichever of its handles are null or unknown', async ({ name, driver }) => {
  const trace = await openTrace((await recorded(vulkanCase(name, { frames: 3 }), driver)).trace);
  const calls = [];
  for await (const call of trace.calls()) calls.push(call.at());
  for (let period = 2; period < 24; period++) {
    let count = 0;
    const spoil = (id, type) => (DISPATCHABLE.test(type) || ++count % period ? id : 0);
    const spoilt = calls.map((call) => call.with(mapHandles(call, spoil)?.args ?? {}));
    const tracker = new StateTracker({ live: period % 2 === 0 });
    await tracker.add(spoilt.filter(({ frame }) => frame < 2));
    const cut = await tracker.cut({ keepUnused: true, execute });
    await tracker.add(spoilt.filter(({ frame }) => frame >= 2));
    tracker.close(cut);
    const names = [];
    for await (const call of cut.setup()) names.push(call.name);
    expect(names).toContain('vkCreateDevice');
  }
  await trace.close();
});
