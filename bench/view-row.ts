import { type Browser, chromium } from 'playwright-core';
import { CARBON, start } from '../tests/support/index.js';
import type { Row } from './bench.js';
import { ENV, median } from './measure.js';
import { vulkanLoad } from './workloads.js';

/** The page's own, in the function that the browser runs. */
declare const document: { querySelector(selector: string): unknown };

/** Each frame has 40,000 calls. */
const FRAMES = 250;
const LIMIT_SECONDS = 2;
/** A card in the strip, and a row whose arguments have come. */
const READY = 'body:has(#strip .card) #tree .row .faint';

/** From starting `carbon view` until a tab that is already open shows call rows and the frame strip. */
async function secondsToOpen(browser: Browser, trace: string): Promise<number> {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  const began = performance.now();
  const server = await start([CARBON, 'view', trace], { env: ENV });
  try {
    const [url] = await server.printed(/http:\/\/127\.0\.0\.1:\d+\//);
    await page.goto(url, { waitUntil: 'commit' });
    // This looks at each frame that is drawn, where a wait for a selector would back off to half a second.
    await page.waitForFunction((ready) => document.querySelector(ready) !== null, READY);
    return (performance.now() - began) / 1000;
  } finally {
    await page.close();
    server.child.kill('SIGINT');
    await server.done;
  }
}

/** Two programs share the work, so it goes by the wall clock even under `--cpu`. */
export const view: Row = async ({ settings }) => {
  const { trace } = await vulkanLoad('calls', FRAMES).recorded(false);
  const browser = await chromium.launch({ executablePath: '/usr/bin/chromium', args: ['--disable-gpu'] });
  const samples: number[] = [];
  try {
    while (samples.length < settings.runs) samples.push(await secondsToOpen(browser, trace));
  } finally {
    await browser.close();
  }
  const seconds = median(samples);
  return [
    {
      work: 'Open 10 million calls in the viewer',
      carbon: `${seconds.toFixed(2)} s`,
      ratio: seconds / LIMIT_SECONDS,
      limit: 1,
      meaning: `wall-clock time / ${LIMIT_SECONDS} s`,
    },
  ];
};
