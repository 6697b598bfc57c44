import { createReadStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { encodePng, frameGrabs, type Picture, type Trace, UsageError } from '@pvrcbn/format';
import { replay } from '@pvrcbn/native-capture/node';
import { pictureAt } from '../../export/images-at.js';
import { trimFile } from '../../files/trim-file.js';
import { stateAt } from '../state/state-at.js';
import { summarise } from '../summary/summarise.js';
import { memoryLines, summaryFacts } from '../summary/summary-text.js';
import type { Message, Overview } from './protocol.js';
import { bytes, json, lines, nothing, type Reply, text } from './reply.js';
import { RowPages } from './row-pages.js';
import { find, labelsOf, plot, recordedMessages } from './scans.js';
import { SETUP, sectionsOf, shortened } from './sections.js';
import { ShaderList } from './shader-list.js';
import { Thumbnails } from './thumbnails.js';

/** A request's parameters. Its signal aborts when the page stops waiting. */
export class Query {
  constructor(
    private readonly given: URLSearchParams,
    readonly signal: AbortSignal,
  ) {}

  text = (name: string): string | undefined => this.given.get(name) ?? undefined;
  optional = (name: string): number | undefined => (this.given.has(name) ? this.integer(name) : undefined);

  integer(name: string): number {
    if (!/^-?\d{1,15}$/.test(this.text(name) ?? '')) throw new UsageError(`${name} must be a whole number`);
    return Number(this.text(name));
  }
}

export type Route = (query: Query) => Reply | Promise<Reply>;

const png = (picture: Uint8Array | undefined): Reply => (picture ? bytes('image/png', picture) : nothing());

const trimmed =
  (path: string, query: Query): Reply =>
  async (response) => {
    const frames = `${query.integer('first')}-${query.integer('last')}`;
    const folder = await mkdtemp(join(tmpdir(), 'carbon-view-'));
    try {
      const [file] = await trimFile(path, join(folder, 'trim.pvrcbn'), { frames, signal: query.signal });
      await pipeline(createReadStream(file.path), response.writeHead(200, { 'content-type': 'application/zip' }));
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  };

async function framePicture(trace: Trace, frame: number, replaying: () => Trace, signal: AbortSignal) {
  for await (const grab of frameGrabs(trace, { first: frame, last: frame })) return encodePng(await grab.read());
  let shown: Picture | undefined;
  const onScreenshot = (shot: Picture): void => {
    shown ??= shot;
  };
  const options = { offscreen: true, quiet: true, screenshots: `${frame}`, lastFrame: frame, onScreenshot, signal };
  const fatal = (await replay(replaying(), options)).problems.find(({ kind }) => kind === 'fatal');
  if (!shown && fatal) throw new Error(fatal.text);
  return shown && encodePng(shown);
}

async function validate(trace: Trace, signal: AbortSignal): Promise<Message[]> {
  const { problems } = await replay(trace, { offscreen: true, quiet: true, validate: true, signal });
  return problems.map(({ kind, text, call }) => ({
    level: kind,
    text,
    section: call?.setup ? SETUP : call?.frame,
    number: call?.number,
  }));
}

/** The page's questions, by path. */
export async function routesFor(
  trace: Trace,
  path: string,
  replays: boolean,
  closing: AbortSignal,
): Promise<Record<string, Route>> {
  const summary = await summarise(trace, { memory: false });
  const { frames, calls, callsByName } = summary;
  const sections = await sectionsOf(trace);
  const overview: Overview = {
    name: basename(path),
    facts: summaryFacts(summary),
    callsByName,
    calls,
    sections,
    frames,
    replays,
  };
  const [pages, shaders] = [new RowPages(trace), new ShaderList(trace)];
  const thumbnails = new Thumbnails(trace, replays, closing);
  const replaying = (): Trace => {
    if (replays) return trace;
    throw new UsageError('this needs a replay, and the viewer was started with --no-replay');
  };
  const rows = (query: Query) => (indexes: number[]) =>
    pages.rows(query.integer('section'), query.integer('page'), indexes, query.signal);
  return {
    overview: () => json(overview),
    plot: () => lines(plot(trace, sections)),
    labels: async () => json(await labelsOf(trace)),
    memory: async ({ signal }) =>
      text(memoryLines((await summarise(trace, { memory: true, signal })).memory).join('\n')),
    async outline(query) {
      const [page, ordinal, number] = ['page', 'ordinal', 'number'].map(query.optional);
      return json(await pages.outline(query.integer('section'), { page, ordinal, number }, query.signal));
    },
    async rows(query) {
      const found = await rows(query)((query.text('rows') ?? '').split(',').map(Number));
      return json(found.map((row) => ({ ...row, text: shortened(row.text) })));
    },
    row: async (query) => json((await rows(query)([query.integer('row')]))[0]),
    find(query) {
      const [object, section, ordinal, within] = ['object', 'section', 'ordinal', 'within'].map(query.optional);
      return lines(find(trace, { text: query.text('text'), object, section, ordinal, within: within === 1 }));
    },
    state: async (query) => json(await stateAt(trace, query.text('at') ?? '', query)),
    picture: async (query) => png(await pictureAt(replaying().calls(), query.text('at') ?? '', query)),
    frame: async (query) => png(await framePicture(trace, query.integer('frame'), replaying, query.signal)),
    async thumbnail(query) {
      const picture = await thumbnails.of(query.integer('frame'));
      return picture === 'pending' ? nothing(202) : png(picture);
    },
    shaders: async () => json(await shaders.entries()),
    'shader-text': async (query) => text(await shaders.text(query.integer('index'))),
    'shader-file': async (query) =>
      bytes('application/octet-stream', (await shaders.shader(query.integer('index'))).bytes),
    messages: () => lines(recordedMessages(trace)),
    validate: async ({ signal }) => json(await validate(replaying(), signal)),
    trim: (query) => trimmed(path, query),
  };
}
