import type { Bench, Finding, Row } from './bench.js';
import { TOOLS, VERSION } from './tool-commands.js';
import { allScenes, ideas, vulkanLoad, type Workload } from './workloads.js';

interface Race {
  readonly work: string;
  readonly load: Workload;
  ours(load: Workload): string[];
  theirs(peerTrace: string): string[];
  readonly limit: number;
  readonly megabytes?: number;
}

async function race(bench: Bench, { work, load, ours, theirs, limit, megabytes }: Race): Promise<Finding[]> {
  await load.recorded(bench.settings.peers);
  const peerCommand = theirs(load.peerTrace);
  const {
    ours: [carbon],
    peer,
  } = await bench.beside([ours(load)], peerCommand);
  const meaning = `time / that of ${peerCommand[0]}`;
  const findings: Finding[] = [
    { work, carbon: carbon.text, peer: peer?.text, ratio: peer && carbon.time / peer.time, limit, meaning },
  ];
  if (!megabytes) return findings;
  return [
    ...findings,
    { work, carbon: carbon.text, ratio: carbon.megabytes / megabytes, limit: 1, meaning: `memory / ${megabytes} MB` },
  ];
}

const start: Row = async (bench) => {
  const load = await vulkanLoad('calls').recorded(false);
  const commands = [['node', '-e', '0'], VERSION, TOOLS.info(load), TOOLS['dump of one frame'](load)];
  const [node, version, info, dump] = await bench.time(commands, 5 * bench.settings.runs);
  const meaning = 'time / that of carbon --version';
  return [
    {
      work: 'carbon --version',
      alone: node.text,
      carbon: version.text,
      ratio: version.time / node.time,
      limit: 2,
      meaning: 'time / that of node -e 0',
    },
    { work: 'Info on 8 million calls', carbon: info.text, ratio: info.time / version.time, limit: 3, meaning },
    { work: 'Dump one frame of them', carbon: dump.text, ratio: dump.time / version.time, limit: 3, meaning },
  ];
};

export const TOOL_ROWS: Record<string, Row> = {
  'replay-calls': (bench) =>
    race(bench, {
      work: 'Replay 8 million calls',
      load: vulkanLoad('calls'),
      ours: TOOLS.replay,
      theirs: (trace) => ['gfxrecon-replay', trace],
      limit: 1 / 3,
    }),
  'replay-gles': (bench) =>
    race(bench, {
      work: 'Replay 5,000 frames of glmark2',
      load: ideas(),
      ours: TOOLS.replay,
      theirs: (trace) => ['eglretrace', '-b', trace],
      limit: 1,
    }),
  'trim-calls': (bench) =>
    race(bench, {
      work: 'Trim the last ten of 200 frames',
      load: vulkanLoad('calls'),
      ours: TOOLS.trim,
      theirs: (trace) => ['gfxrecon-info', trace],
      limit: 1,
      megabytes: 300,
    }),
  'trim-gles': (bench) =>
    race(bench, {
      work: 'Trim the last frame of 16 glmark2 scenes',
      load: allScenes(),
      ours: (load) => TOOLS.trim(load, 1),
      theirs: (trace) => ['gltrim', '-f', `${allScenes().frames - 1}`, '-o', `${trace}.trim`, trace],
      limit: 1,
    }),
  dump: (bench) =>
    race(bench, {
      work: 'Dump 8 million calls as JSON',
      load: vulkanLoad('calls'),
      ours: TOOLS.dump,
      theirs: (trace) => ['gfxrecon-convert', '--output', 'stdout', trace],
      limit: 1 / 3,
    }),
  start,
};
