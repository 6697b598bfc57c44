import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { expect, it, onTestFinished } from 'vitest';
import { expectSameFrames, inRepository, recordWitnessed, scratch, screenshots, vulkanCase } from '../support/index.js';

const PAGE_SCRIPT = `
  import { traceFromBytes, traceToBytes } from '@pvrcbn/format';
  import { parseFrameSpec } from '@pvrcbn/framespec';
  import { applyTransforms, trim } from '@pvrcbn/transforms';

  globalThis.cut = async (bytes) => {
    const trace = await traceFromBytes(Uint8Array.from(bytes));
    const { calls } = applyTransforms(trace.calls(), [trim({ frames: parseFrameSpec('3-4') })]);
    return { frames: trace.info.frames.count, bytes: [...(await traceToBytes(calls))] };
  };`;

it('reads and trims a bundle inside Chromium', async () => {
  const { trace, shown } = await recordWitnessed(vulkanCase('draw-over'));
  // For a browser, the bundler refuses any node: module. It sees the built packages, as a user's would.
  const stdin = { contents: PAGE_SCRIPT, resolveDir: inRepository('') };
  const { outputFiles } = await build({ stdin, bundle: true, platform: 'browser', write: false });
  const browser = await chromium.launch({ executablePath: '/usr/bin/chromium' });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ offline: true });
  // Writing hashes with Web Crypto, which a blank page lacks.
  const file = join(scratch(), 'page.html');
  writeFileSync(file, '<!doctype html>');
  await page.goto(pathToFileURL(file).href);
  await page.addScriptTag({ content: outputFiles[0].text });
  const { frames, bytes } = await page.evaluate((given) => globalThis.cut(given), [...readFileSync(trace)]);
  expect(frames).toBe(6);
  const cut = join(scratch(), 'cut.pvrcbn');
  writeFileSync(cut, Uint8Array.from(bytes));
  expectSameFrames(shown, await screenshots(cut), [3, 4]);
});
