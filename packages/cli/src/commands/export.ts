import type { Command } from 'commander';
import * as cpp from './export-cpp.js';
import * as graph from './export-graph.js';
import * as images from './export-images.js';
import * as shaders from './export-shaders.js';
import * as timeline from './export-timeline.js';

export function define(command: Command): void {
  command
    .description('Write something out of a trace.')
    .addHelpText('after', '\nExample:\n  carbon export shaders cube.pvrcbn -o shaders');
  shaders.define(command.command('shaders').summary("write each shader's code"));
  images.define(command.command('images').summary('write the targets and textures at a draw'));
  graph.define(command.command('graph').summary("write a frame's dependencies as DOT"));
  timeline.define(command.command('timeline').summary('write call and device times for Perfetto'));
  cpp.define(command.command('cpp').summary('write a C++ project that makes the calls'));
}
