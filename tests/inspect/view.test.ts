import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { createCall, Schema, traceFromBytes } from '@pvrcbn/format';
import { writeTrace } from '@pvrcbn/format/node';
import { vulkan } from '@pvrcbn/native-capture/vulkan';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { CARBON, scratch, start } from '../support/index.js';
import { opened, recorded } from './recorded.js';

const NASTY = '</script><b>"\n\x1b[2J';
const SHOWN = '</script><b>"\\n\\u001b[2J';
const PATIENCE = { timeout: 60_000 };

let browser: Awaited<ReturnType<typeof chromium.launch>>;
let path: string;
let url: string;
const complaints = [];

/** vkcube, with its pipeline named and a validation message. */
async function namedCube() {
  const params = ['level', 'text'].map((name) => ({ name, type: 'string' }));
  const own = new Schema([{ kind: 'command', name: 'carbonValidationMessage', id: 16001, api: 'carbon', params }]);
  const calls = [];
  for await (const call of (
    await opened(await recorded(['vkcube', '--c', '8', '--width', '96', '--height', '64']))
  ).calls()) {
    calls.push(call);
    if (call.name !== 'vkCreateGraphicsPipelines') continue;
    const pNameInfo = { objectType: 19, objectHandle: call.args.pPipelines[0], pObjectName: NASTY };
    calls.push(vulkan.create('vkSetDebugUtilsObjectNameEXT', { device: call.args.device, pNameInfo }));
    calls.push(createCall(own, 'carbonValidationMessage', { level: 'error', text: '<b>bad</b>' }));
  }
  const named = join(scratch(), 'cube.pvrcbn');
  await writeTrace(named, calls);
  return named;
}

async function serve(...args) {
  const server = await start([CARBON, 'view', ...args], { seconds: 600 });
  return { server, url: (await server.printed(/http:\/\/127\.0\.0\.1:\d+\//))[0] };
}

async function open(address) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  page.setDefaultTimeout(PATIENCE.timeout);
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('request', (request) => request.url().includes(new URL(address).origin) || complaints.push(request.url()));
  await page.goto(address);
  await page.waitForSelector('#tree .row .faint');
  const textOf = (selector) =>
    expect.poll(async () => (await page.locator(selector).allInnerTexts()).join('\n'), PATIENCE);
  return { page, textOf, press: (key) => page.keyboard.press(key) };
}

const [PANEL, CHOSEN] = ['.panel:not([hidden])', '#tree [aria-selected=true]'];

beforeAll(async () => {
  [browser, path] = await Promise.all([
    chromium.launch({ executablePath: '/usr/bin/chromium', args: ['--disable-gpu'] }),
    namedCube(),
  ]);
  ({ url } = await serve(path));
});
afterEach(() => expect(complaints).toEqual([]));
afterAll(() => browser.close());

test('by keyboard: a frame, its draw, the picture there, the state, and a trim of a range', async () => {
  const { page, textOf, press } = await open(url);
  await press(']');
  await press(']');
  await textOf('#section').toBe('Frame 2');
  await textOf('.reading').toMatch(/^6\n\d+ B$/);
  await press('d');
  await textOf(PANEL).toContain('vertexCount: 36');
  await textOf('figcaption').toMatch(/^After \d+\.0\.5 · 96 × 64$/);
  const colours = await page.locator('#picture img').evaluate((image) => {
    const pen = new OffscreenCanvas(96, 64).getContext('2d');
    pen.drawImage(image, 0, 0);
    return new Set(new Uint32Array(pen.getImageData(0, 0, 96, 64).data.buffer)).size;
  });
  expect(colours).toBeGreaterThan(20);
  await expect.poll(() => page.locator('.card img').count(), PATIENCE).toBe(8);

  await press('ArrowLeft');
  await press('ArrowLeft');
  await textOf(CHOSEN).toContain('vkCmdBeginRenderPass');
  await textOf('#tree').not.toContain('vkCmdDraw');
  await press('ArrowRight');
  await press('d');
  await press('2');
  await textOf(PANEL).toMatch(/Bound before[\s\S]*pipelines[\s\S]*VkPipeline/);

  await press('}');
  await press('}');
  const [download] = await Promise.all([page.waitForEvent('download'), press('t')]);
  expect(download.suggestedFilename()).toBe('cube_frames_2-4.pvrcbn');
  expect((await traceFromBytes(readFileSync(await download.path()))).info.frames).toEqual({
    first: 2,
    last: 4,
    count: 3,
  });
});

test('a search leads to an object, and that to its creation; its name stays text', async () => {
  const { page, textOf, press } = await open(`${url}#5`);
  await press('/');
  await page.keyboard.type('bindpipeline graphics');
  await textOf(PANEL).toMatch(/\d calls in all/);
  await press('Enter');
  await textOf(CHOSEN).toContain(SHOWN);
  await textOf('#section').toBe('Frame 0');
  await press('1');
  await textOf(PANEL).toContain('pipelineBindPoint');
  await page.locator(`${PANEL} a`, { hasText: 'VkPipeline#' }).press('Enter');
  await page.locator('.hit', { hasText: 'created' }).locator('button').click();
  await textOf(CHOSEN).toContain('vkCreateGraphicsPipelines');
  await press('1');
  await textOf(PANEL).toContain('pCreateInfos');

  await press('5');
  await textOf(PANEL).toContain('OpEntryPoint Vertex');
  await press('6');
  await textOf(PANEL).toContain('<b>bad</b>');
  await press('7');
  await textOf(PANEL).toMatch(/llvmpipe[\s\S]*Memory by heap/);
  expect(await page.locator('b').count()).toBe(0);
});

test('a frame of more calls than one page holds can be read to its end, with no replay', async () => {
  const long = join(scratch(), 'long.pvrcbn');
  const call = vulkan.create('vkDeviceWaitIdle', {});
  await writeTrace(
    long,
    Array.from({ length: 120_000 }, (_, number) => call.at({ number })),
  );
  const { server, url } = await serve(long, '--no-replay');
  const { page, textOf } = await open(url);
  await page.getByText('Later calls').click();
  await textOf('#pages').toContain('page 2');
  await page.locator('#tree').press('End');
  await textOf(CHOSEN).toContain('119999');
  expect(await (await fetch(`${url}api/picture?at=0`)).text()).toContain('--no-replay');
  server.child.kill('SIGINT');
  expect((await server.done).status).toBe(0);
});

test('long addresses keep the tree aligned, and a name that was taken back is not shown', async () => {
  const late = join(scratch(), 'late.pvrcbn');
  const name = (pObjectName) => ['vkSetDebugUtilsObjectNameEXT', { pNameInfo: { objectHandle: 7, pObjectName } }];
  const calls = [
    name('old'),
    name(null),
    ['vkBeginCommandBuffer', { commandBuffer: 7 }],
    ['vkCmdDraw', { commandBuffer: 7 }],
    ['vkQueueSubmit', { pSubmits: [{ pCommandBuffers: [7] }] }],
  ];
  await writeTrace(
    late,
    calls.map(([command, args], at) => vulkan.create(command, args, { number: 4_000_000_000 + at })),
  );
  const { url } = await serve(late, '--no-replay');
  const { page } = await open(url);
  const widths = await page.locator('#tree .address').evaluateAll((all) => all.map((each) => each.offsetWidth));
  expect([widths.length, new Set(widths).size]).toEqual([6, 1]);
  expect(await (await fetch(`${url}api/labels`)).json()).toEqual({});
});

test('the strip leads to other frames when the first cannot be read', async () => {
  const page = await browser.newPage();
  await page.route(/api\/outline\?section=0/, (route) => route.fulfill({ status: 500, body: 'damaged' }));
  await page.goto(url);
  await page.getByLabel('Frame 1', { exact: true }).click();
  await expect.poll(() => page.locator('#section').innerText(), PATIENCE).toBe('Frame 1');
});

describe('the server', () => {
  const statusOf = (path, headers) =>
    new Promise((resolve, reject) => {
      get(url, { path, headers }, (response) => resolve(response.resume().statusCode)).on('error', reject);
    });

  test.each([
    ['/api/overview', { host: 'localhost:9000' }, 200],
    ['/api/overview', { host: 'example.com' }, 403],
    ['/', { host: '127.0.0.1.example.com' }, 403],
    ['/api/overview', { origin: 'http://example.com' }, 403],
    ['/api/overview', { origin: 'http://127.0.0.1:1' }, 403],
    ['/api/overview', { 'sec-fetch-site': 'cross-site' }, 403],
    ['/../package.json', {}, 404],
    ['/api/row?section=0&page=0&row=99999', {}, 400],
    ['/api/trim?first=5&last=x', {}, 400],
  ])('answers %s with %j by %i', async (path, headers, status) => expect(await statusOf(path, headers)).toBe(status));
});
