import type { Call } from '@pvrcbn/format';
import type { ExperimentContext } from '../experiment.js';
import { mapShaders } from './map-shaders.js';
import { writeConstant } from './write-constant.js';

export function glesConstantColour(
  { warn }: ExperimentContext,
  colour: readonly number[],
): (call: Call) => Call | undefined {
  const edit = mapShaders(({ stage, source }) => (stage === 'frag' ? writeConstant(source, colour) : undefined));
  return (call) => {
    if (/^gl(Program|Shader)Binary/.test(call.name)) warn('shaders that were loaded as binaries are unchanged');
    return edit(call);
  };
}
