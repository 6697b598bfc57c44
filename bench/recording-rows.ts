import type { Bench, Finding, Row } from './bench.js';
import { ideas, megabytesOf, vulkanLoad, type Workload } from './workloads.js';

async function recordBeside(
  bench: Bench,
  work: string,
  load: Workload,
  limits: { time: number; size: number },
): Promise<Finding[]> {
  const { ours, peer } = await bench.beside([load.alone, load.record], load.peerRecord);
  const [alone, carbon] = ours;
  await load.recorded(false);
  const [size, peerSize] = [megabytesOf(load.trace), peer && megabytesOf(load.peerTrace)];
  return [
    {
      work: `Record ${work}`,
      alone: alone.text,
      carbon: carbon.text,
      peer: peer?.text,
      ratio: peer && (carbon.time - alone.time) / (peer.time - alone.time),
      limit: limits.time,
      meaning: `added time / the peer's; ${(carbon.time / alone.time).toFixed(2)} × alone`,
    },
    {
      work: `File of ${work}`,
      carbon: `${size.toFixed(2)} MB`,
      peer: peerSize?.toFixed(2).concat(' MB'),
      ratio: peerSize && size / peerSize,
      limit: limits.size,
      meaning: "size / the peer's",
    },
  ];
}

const threads: Row = async (bench) => {
  const loads = [vulkanLoad('calls'), vulkanLoad('calls-threads')];
  const timings = await bench.time(loads.flatMap(({ alone, record }) => [alone, record]));
  for (const load of loads) await load.recorded(false);
  const [one, four] = [0, 2].map((at) => timings[at + 1].cpuSeconds - timings[at].cpuSeconds);
  const meaning = `added CPU time / that on one thread (${four.toFixed(2)} s / ${one.toFixed(2)} s)`;
  return [
    {
      work: 'Record 8 million calls on four threads',
      alone: timings[2].text,
      carbon: timings[3].text,
      ratio: four / one,
      limit: 1.5,
      meaning,
    },
  ];
};

/** The difference of a long and a short run leaves out the start, and the first look at the whole mapping. */
const sparse: Row = async (bench) => {
  const [short, long] = [200, 2200];
  const millisecondsOf = async (name: string): Promise<number[]> => {
    const loads = [vulkanLoad(name, short), vulkanLoad(name, long)];
    const timings = await bench.time(loads.flatMap(({ alone, record }) => [alone, record]));
    for (const load of loads) await load.recorded(false);
    return [0, 1].map((at) => (1000 * (timings[at + 2].time - timings[at].time)) / (long - short));
  };
  const [[, small], [alone, large]] = [
    await millisecondsOf('sparse-writes-small'),
    await millisecondsOf('sparse-writes'),
  ];
  return [
    {
      work: 'Record a frame that writes ten pages of 1 GiB',
      alone: `${alone.toFixed(2)} ms`,
      carbon: `${large.toFixed(2)} ms`,
      ratio: large / small,
      limit: 2,
      meaning: `time / that with a sixteenth of the mapping (${small.toFixed(2)} ms)`,
    },
  ];
};

export const RECORDING_ROWS: Record<string, Row> = {
  'record-calls': (bench) =>
    recordBeside(bench, '8 million Vulkan calls', vulkanLoad('calls'), { time: 1 / 8, size: 1 / 20 }),
  'record-threads': threads,
  'record-scattered': (bench) =>
    recordBeside(bench, 'scattered writes to 64 MiB', vulkanLoad('scattered'), { time: 1 / 6, size: 1 / 10 }),
  'record-sparse': sparse,
  'record-gles': (bench) => recordBeside(bench, '5,000 frames of glmark2', ideas(), { time: 1 / 3, size: 1 / 2 }),
};
