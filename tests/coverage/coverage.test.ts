import { expect, it } from 'vitest';
import { reasonNotReplayed as glesNotReplayed } from '../../packages/native-capture/generator/gles/command-overlay.js';
import { reasonHidden, recordedCommands } from '../../packages/native-capture/generator/gles/extensions.js';
import { readTables } from '../../packages/native-capture/generator/gles/tables.js';
import { tables as openClTables, reasonIn } from '../../packages/native-capture/generator/opencl/build-api.js';
import * as openCl from '../../packages/native-capture/generator/opencl/command-overlay.js';
import { hidden, tables, vulkanApi } from '../../packages/native-capture/generator/vulkan/build-api.js';
import { reasonNotReplayed } from '../../packages/native-capture/generator/vulkan/emit-player.js';
import { hasKnownEffects as glesTrims } from '../../packages/transforms/src/slice/gles/known-effects.js';
import { hasKnownEffects as openClTrims } from '../../packages/transforms/src/slice/opencl/known-effects.js';
import { hasKnownEffects as vulkanTrims } from '../../packages/transforms/src/slice/vulkan/known-effects.js';
import { inRepository } from '../support/index.js';
import { type ApiCoverage, coveragePage } from './coverage-page.js';

function vulkanCoverage(): ApiCoverage {
  const commands = new Map(vulkanApi().commands.flatMap((command) => command.names.map((name) => [name, command])));
  const sections = Object.entries(tables.features).map(([name, { blocks }]) => {
    const names = [...new Set(blocks.flatMap((block) => block.commands ?? []))];
    const rows = names
      .filter((each) => hidden.has(name) || commands.has(each))
      .map((each) => ({
        name: each,
        notReplayed: commands.has(each) ? reasonNotReplayed(commands.get(each)) : undefined,
        trimmed: !commands.has(each) || vulkanTrims(each),
      }));
    return { name, hidden: hidden.get(name), commands: rows };
  });
  const note = `From registry ${tables.registry}, for Linux. Any other device extension is hidden. The loader answers \`vkGet…ProcAddr\` and the
lists of layers and instance extensions, which are not recorded.`;
  return { title: 'Vulkan', note, sections };
}

function glesCoverage(): ApiCoverage {
  const model = readTables();
  const recorded = new Set(recordedCommands(model));
  const sections = Object.entries(model.features).map(([name, commands]) => {
    const why = reasonHidden(model, name);
    const rows = commands
      .filter((each) => why || recorded.has(each))
      .map((each) => ({
        name: each,
        notReplayed: why ? undefined : glesNotReplayed(each),
        trimmed: Boolean(why) || glesTrims(each),
      }));
    return { name, hidden: why, commands: rows };
  });
  return { title: 'OpenGL ES and EGL', note: `From ${model.source}.`, sections };
}

function openClCoverage(): ApiCoverage {
  const names = Object.keys(openClTables.commands).filter((name) => !openCl.UNRECORDED.has(name));
  const rowsWith = (refusal?: string) =>
    names
      .filter((name) => reasonIn(openCl.REFUSED, name) === refusal)
      .map((name) => ({
        name,
        notReplayed: reasonIn(openCl.NOT_REPLAYED, name),
        trimmed: Boolean(refusal) || openClTrims(name),
      }));
  const sections = [
    { name: 'OpenCL 1.2 to 3.0', commands: rowsWith(undefined) },
    ...[...openCl.OFFERED].map((name) => ({ name, commands: [] })),
    ...Object.keys(openCl.REFUSED).map((reason) => ({ name: 'refused', hidden: reason, commands: rowsWith(reason) })),
  ];
  return {
    title: 'OpenCL',
    note: `From the ${openClTables.registry} headers. Any other extension is hidden.`,
    sections,
  };
}

it('keeps docs/coverage.md up to date', async () => {
  await expect(coveragePage([vulkanCoverage(), glesCoverage(), openClCoverage()])).toMatchFileSnapshot(
    inRepository('docs/coverage.md'),
  );
});
