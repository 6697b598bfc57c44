import { type Call, type Trace, UsageError } from '@pvrcbn/format';
import { firstHandle } from '@pvrcbn/format/internal/calls';
import { callTree, type TreeRow } from '../tree/call-tree.js';
import type { Row, RowPage, Section } from './protocol.js';
import { selectionOf, textOf } from './sections.js';

const ROWS_IN_PAGE = 100_000;
const CACHED_PAGES = 3;

/** Which page to open: by its number, or by a call that it holds. */
export interface PageQuery {
  readonly page?: number;
  readonly ordinal?: number;
  readonly number?: number;
}

interface Page {
  readonly page: number;
  readonly more: boolean;
  readonly rows: readonly TreeRow[];
  readonly found?: Call;
}

/** Moves the commands that are recorded into a buffer under its `vkBeginCommandBuffer`, where they fold away. */
function groupRecordings(rows: readonly TreeRow[]): TreeRow[] {
  const groups: TreeRow[][] = [];
  const open = new Map<number, TreeRow[]>();
  for (const row of rows) {
    const { call, address } = row;
    const recorded = call && !address && (call.name.startsWith('vkCmd') || call.name === 'vkEndCommandBuffer');
    const group = recorded && open.get(firstHandle(call));
    if (group) group.push({ depth: group[0].depth + 1, call });
    else groups.push([row]);
    if (call?.name === 'vkBeginCommandBuffer') open.set(firstHandle(call), groups[groups.length - 1]);
  }
  return groups.flat();
}

async function readPage(trace: Trace, section: Section, query: PageQuery, signal: AbortSignal): Promise<Page> {
  let [page, ordinal] = [0, 0];
  let rows: TreeRow[] = [];
  let found: Call | undefined;
  for await (const batch of callTree(trace, { ...selectionOf(section), recorded: true })) {
    signal.throwIfAborted();
    for (const row of batch) {
      if (rows.length === ROWS_IN_PAGE) {
        if (found || page === query.page) return { page, more: true, rows: groupRecordings(rows), found };
        [page, rows] = [page + 1, []];
      }
      rows.push(row);
      if (row.call && !row.address && (ordinal++ === query.ordinal || row.call.number === query.number))
        found = row.call;
    }
  }
  return { page, more: false, rows: groupRecordings(rows), found };
}

/** A command is shown where it runs, if that is on the page, and otherwise where it was recorded. */
function rowOf(rows: readonly TreeRow[], wanted: Call): number {
  const running = wanted.added ? -1 : rows.findIndex(({ call, address }) => address && call?.number === wanted.number);
  return running >= 0 ? running : rows.findIndex(({ call }) => call === wanted);
}

/** The trees of the sections that were opened last. The page gets their outlines, and the text of what it shows. */
export class RowPages {
  readonly #cache = new Map<string, Page>();

  constructor(private readonly trace: Trace) {}

  async outline(section: Section, query: PageQuery, signal: AbortSignal): Promise<RowPage> {
    const { page, more, rows, found } = await this.#page(section, query, signal);
    const names = new Map<string, number>();
    const kinds = rows.map(({ call }) => {
      const name = call?.name ?? 'VkCommandBuffer';
      if (!names.has(name)) names.set(name, names.size);
      return names.get(name) ?? 0;
    });
    return {
      page,
      more,
      depths: rows.map(({ depth }) => depth),
      kinds,
      names: [...names.keys()],
      found: found && rowOf(rows, found),
    };
  }

  async rows(section: Section, page: number, indexes: readonly number[], signal: AbortSignal): Promise<Row[]> {
    const { rows } = await this.#page(section, { page }, signal);
    return indexes.map((index) => {
      const row = rows[index];
      if (!row) throw new UsageError(`there is no row ${index}`);
      const address = row.address ?? [row.call?.number ?? -1];
      const text = row.call ? textOf(row.call) : `VkCommandBuffer#${row.commandBuffer}`;
      return { address: address[0] < 0 ? null : address.join('.'), thread: row.call?.thread ?? null, text };
    });
  }

  async #page(section: Section, query: PageQuery, signal: AbortSignal): Promise<Page> {
    const page = this.#cache.get(`${section} ${query.page}`) ?? (await readPage(this.trace, section, query, signal));
    const key = `${section} ${page.page}`;
    this.#cache.delete(key);
    this.#cache.set(key, { ...page, found: undefined });
    for (const old of [...this.#cache.keys()].slice(0, -CACHED_PAGES)) this.#cache.delete(old);
    return page;
  }
}
