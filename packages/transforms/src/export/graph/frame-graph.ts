import { type Call, type CallStream, quoteText, UsageError } from '@pvrcbn/format';
import { executedCalls } from '../../model/follow-state.js';
import { TraceModel } from '../../model/trace-model.js';
import { GraphNodes, type WorkNode } from './graph-nodes.js';
import { type ResourceLabel, ResourceLabels } from './resource-labels.js';

/** Graphviz reads backslashes and entities inside a label, so both are escaped. */
const label = (...lines: (string | false | undefined)[]): string =>
  `"${lines.flatMap((line) => (line ? line.replace(/[\\"]/g, '\\$&').replaceAll('&', '&amp;') : [])).join('\\n')}"`;

/** In characters. A long name makes its node huge, and Graphviz refuses a label of over 16 KiB. */
const LONGEST_NAME = 80;

/** A name that the program gave. Graphviz would copy U+FFFE and U+FFFF into an SVG file, where they are illegal. */
function quoted(name?: string): string | undefined {
  if (name === undefined) return undefined;
  const characters = [...name];
  const short = characters.length > LONGEST_NAME ? `${characters.slice(0, LONGEST_NAME).join('')}…` : name;
  return quoteText(short).replace(/[\ufffe\uffff]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16)}`);
}

function workLabel({ address, name, draws, label: around }: WorkNode): string {
  return label(`${address} ${name}`, draws > 0 && `${draws} draw${draws > 1 ? 's' : ''}`, quoted(around));
}

/** Each write makes a new node for its resource, so the graph has no cycle. */
function toDot(work: readonly WorkNode[], resources: ReadonlyMap<number, ResourceLabel>, frame: number): string {
  const lines = ['rankdir=LR', 'node [fontname="sans-serif"]'];
  const latest = new Map<number, string>();
  const addResource = (id: number, node: string, style: string): string => {
    const { kind = 'object', detail, name } = resources.get(id) ?? {};
    lines.push(`${node} [label=${label(`${kind} ${id}`, quoted(name), detail)}${style}]`);
    latest.set(id, node);
    return node;
  };
  for (const [index, each] of work.entries()) {
    const node = `work${index}`;
    lines.push(`${node} [label=${workLabel(each)}, shape=box, style=filled, fillcolor=lightgrey]`);
    for (const id of each.reads)
      if (id) lines.push(`${latest.get(id) ?? addResource(id, `object${id}`, ', style=dashed')} -> ${node}`);
    for (const id of each.writes) if (id) lines.push(`${node} -> ${addResource(id, `object${id}_${index}`, '')}`);
  }
  return `digraph "frame ${frame}" {\n${lines.map((line) => `  ${line};\n`).join('')}}\n`;
}

export interface FrameGraphOptions {
  readonly frame: number;
  readonly signal?: AbortSignal;
}

/**
 * One frame's passes, dispatches and transfers, and the resources that join them, in Graphviz's DOT language.
 *
 * @example
 * await writeFile('frame.dot', await frameGraph(trace.calls(), { frame: 10 }));
 */
export async function frameGraph(calls: CallStream, { frame, signal }: FrameGraphOptions): Promise<string> {
  const model = new TraceModel();
  const graph = new GraphNodes((kernel) => model.objects.get(kernel)?.name);
  const labels = new ResourceLabels(model);
  const resources = new Map<number, ResourceLabel>();
  let reached = false;
  const inFrame = (call: Call): boolean | 'stop' => {
    if (!call.setup && call.frame > frame) return 'stop';
    labels.observe(call);
    return !call.setup && call.frame === frame;
  };
  for await (const executed of executedCalls(calls, model, inFrame, signal)) {
    reached = true;
    for (const id of graph.add(executed)) resources.set(id, labels.of(id));
  }
  if (!reached) throw new UsageError(`the trace has no frame ${frame}`);
  return toDot(graph.nodes, resources, frame);
}
