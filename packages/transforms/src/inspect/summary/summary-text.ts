import { describeInexact, inexactOf } from '@pvrcbn/format/internal/calls';
import { changedSettings } from '@pvrcbn/native-capture/internal/settings';
import { plainText, toJson } from '../to-json.js';
import type { MemoryReport } from './memory-ledger.js';
import type { Summary } from './summarise.js';

// toLocaleString would load the locale data, which takes longer than reading a trace's index.
const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');
const counted = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
const shown = (value: unknown): string => (typeof value === 'string' ? plainText(value) : toJson(value ?? null));
const membersOf = (value: unknown): [string, unknown][] =>
  Object.entries(typeof value === 'object' ? (value ?? {}) : {});

function byteSize(bytes: number): string {
  const power = Math.min(4, Math.max(0, Math.floor(Math.log2(bytes) / 10)));
  return `${(bytes / 1024 ** power).toFixed(power && 1)} ${['B', 'KiB', 'MiB', 'GiB', 'TiB'][power]}`;
}

/** The first column is aligned left, and so is the last if it is `free` text. The others are aligned right. */
function table(title: string, rows: string[][], free = false): string[] {
  const widths = rows[0]?.map((_, at) => rows.reduce((widest, row) => Math.max(widest, row[at].length), 0));
  const cell = (text: string, at: number): string =>
    !at || (free && at === widths.length - 1) ? text.padEnd(widths[at]) : text.padStart(widths[at]);
  return rows.length ? ['', title, ...rows.map((row) => `  ${row.map(cell).join('  ')}`.trimEnd())] : [];
}

function settingsOf(settings: unknown): string[] {
  const changed = Object.entries(changedSettings(settings)).map(
    ([path, value]) => `${plainText(path)} = ${shown(value)}`,
  );
  return changed.length || !settings ? changed : ['the defaults'];
}

function historyLine(entry: unknown): string {
  const { transform, ...rest } = Object.fromEntries(membersOf(entry));
  const details = membersOf(rest).filter(([, value]) => typeof value !== 'object');
  return [shown(transform), ...details.map(([key, value]) => `${plainText(key)} ${shown(value)}`)].join(', ');
}

function endingOf({ complete, loss, unfinished, properties }: Summary): string[] {
  return [
    complete ? 'yes' : 'no',
    ...unfinished.map(({ name, thread }) => `thread ${thread} never returned from ${name}`),
    ...(properties.stopped ? [`the recorder stopped: ${shown(properties.stopped)}`] : []),
    ...(loss ? [...loss.causes.map(plainText), `${counted(loss.calls, 'later call')} cannot be used`] : []),
  ];
}

/** The headline facts, each with its lines. Those without lines do not apply. */
export function summaryFacts(summary: Summary): [string, string[]][] {
  const { frames, calls, setupCalls, bytes, properties } = summary;
  const program = Object.fromEntries(membersOf(properties.program));
  const words = [program.name, ...(Array.isArray(program.arguments) ? program.arguments : [])];
  const threads = Object.entries(summary.callsByThread).map(([thread, count]) => `t${thread}: ${grouped(count)}`);
  const facts: Record<string, string[]> = {
    Program: program.name === undefined ? [] : [words.map(shown).join(' ')],
    Device: summary.devices.map(({ name, version }) => `${plainText(name)}, ${plainText(version)}`),
    API: summary.apis.filter((api) => api !== 'carbon'),
    Recorder: membersOf(properties.recorder).map(([key, value]) => `${plainText(key)} ${shown(value)}`),
    Settings: settingsOf(properties.settings),
    History: Array.isArray(properties.history) ? properties.history.map(historyLine) : [],
    Frames: [frames.count ? `${grouped(frames.count)} (${frames.first}-${frames.last})` : 'none'],
    Calls: [grouped(calls) + (setupCalls ? ` (${grouped(setupCalls)} of set-up)` : '')],
    Threads: [`${threads.length}${threads.length > 1 ? ` (calls of ${threads.join(', ')})` : ''}`],
    Bytes: [
      `${byteSize(bytes.calls)} of calls, ${byteSize(bytes.data)} of bulk data, ${byteSize(bytes.meta)} of signatures`,
    ],
    Complete: endingOf(summary),
    Inexact: inexactOf(properties).map(describeInexact),
  };
  return Object.entries(facts).filter(([, lines]) => lines.length);
}

export function memoryLines(
  { heaps, resources, largest }: MemoryReport = { heaps: [], resources: {}, largest: [] },
): string[] {
  const heapRows = heaps.map(({ physicalDevice, index, deviceLocal, count, peakBytes, size }) => [
    `VkPhysicalDevice#${physicalDevice} heap ${index}${deviceLocal ? ' (device-local)' : ''}`,
    counted(count, 'allocation'),
    `peak ${byteSize(peakBytes)} of ${byteSize(size)}`,
  ]);
  const kindRows = Object.entries(resources).map(([type, { count, peakBytes }]) => [
    type,
    `${grouped(count)} made`,
    `peak ${byteSize(peakBytes)}`,
  ]);
  const largestRows = largest.map(({ type, id, bytes, description, label }) => [
    `${type}#${id}`,
    byteSize(bytes),
    `${description} ${label ? toJson(label) : ''}`.trim(),
  ]);
  return [
    ...table('Memory by heap', heapRows),
    ...table('Memory by resource', kindRows),
    ...table('Largest resources', largestRows, true),
  ];
}

/** A summary as a report for people. */
export function summaryText(summary: Summary): string {
  const { memory, callsByName } = summary;
  return `${[
    ...summaryFacts(summary).flatMap(([title, lines]) => lines.map((line, at) => (at ? '' : title).padEnd(10) + line)),
    ...(memory
      ? memoryLines(memory)
      : [`${'Memory'.padEnd(10)}not measured, since that takes a longer read: add --memory`]),
    ...table(
      'Calls by name',
      Object.entries(callsByName).map(([name, count]) => [name, grouped(count)]),
    ),
  ].join('\n')}\n`;
}
