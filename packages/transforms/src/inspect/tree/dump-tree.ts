import { callToJson, callToText, type Trace } from '@pvrcbn/format';
import { type CallFilter, callTest, rangesOf } from '../select-calls.js';
import { callTree, type TreeRow } from './call-tree.js';

function asText(row: TreeRow): string {
  const address = row.address ? `[${row.address.join('.')}] ` : '';
  return '  '.repeat(row.depth) + address + (row.call ? callToText(row.call) : `VkCommandBuffer#${row.commandBuffer}`);
}

function asJson(row: TreeRow): string {
  const place = `{"depth":${row.depth},${row.address ? `"address":"${row.address.join('.')}",` : ''}`;
  return place + (row.call ? callToJson(row.call).slice(1) : `"commandBuffer":${row.commandBuffer}}`);
}

/** Prints `callTree`, a line a row. A row that passes the filter brings the rows that it lies under. */
export async function* dumpTree(trace: Trace, options: CallFilter & { json?: boolean } = {}): AsyncGenerator<string> {
  const passes = await callTest(trace, options);
  const filtered = options.names || options.threads || options.objects;
  const print = options.json ? asJson : asText;
  for (const range of rangesOf(trace, options.frames)) {
    let waiting: TreeRow[] = [];
    for await (const rows of callTree(trace, range)) {
      let text = '';
      for (const row of rows) {
        waiting = [...waiting.filter(({ depth }) => depth < row.depth), row];
        if (filtered && !(row.call && passes(row.call))) continue;
        for (const due of waiting.splice(0)) text += `${print(due)}\n`;
      }
      if (text) yield text;
    }
  }
}
