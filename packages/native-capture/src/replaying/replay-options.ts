import { UsageError } from '@pvrcbn/format';
import { type FrameSpec, parseFrameSpec } from '@pvrcbn/framespec';
import { type RawPicture, SCREENSHOT_FORMATS, type ScreenshotFormat } from './pixel-formats.js';
import type { PlayedCall, Problem } from './player-messages.js';

export interface Screenshot {
  readonly frame: number;
  /** Counted from 1. A loop plays a frame more than once. */
  readonly pass: number;
  readonly width: number;
  readonly height: number;
  /** 8-bit RGB, top row first. */
  readonly pixels: Uint8Array;
  /** The texels as the device had them. */
  readonly raw: RawPicture;
  /** A call such as `carbonShowImage` asked for it. Otherwise it is what a window would show. */
  readonly asked: boolean;
  readonly call: PlayedCall;
}

/** The callbacks are called in the order of the replay, which waits for any promise that they return. */
export interface ReplayOptions {
  /** Opens no window. This is the default where there is no display. */
  readonly offscreen?: boolean;
  /** By default `xcb` if `DISPLAY` is set, and otherwise `wayland` if `WAYLAND_DISPLAY` is. */
  readonly displayServer?: 'xcb' | 'wayland';
  /** The frames to take pictures of. With a `screenshotDir`, the default is all. */
  readonly screenshots?: string | FrameSpec;
  /** Where to write them as `frame-N.png`. */
  readonly screenshotDir?: string;
  /** By default, that of the presented image. */
  readonly screenshotFormat?: ScreenshotFormat;
  /** Compares every recorded read-back and frame grab with the replay's. */
  readonly check?: boolean;
  /** Implies `check`, and fails a replay that leaves any check or screenshot undone, or has nothing to check. */
  readonly strict?: boolean;
  /** Fails on an error from the API's validation. */
  readonly validate?: boolean;
  /** Stops at the first failure. Otherwise the replay leaves out the call and goes on. */
  readonly exitOnError?: boolean;
  /** Adapts the calls to a device that differs from the recorded one. It is on by default. */
  readonly compatibility?: boolean;
  /** Goes on without extensions and features that the program enabled and the device lacks. */
  readonly allowMissing?: boolean;
  /** An index, or a part of a name. By default, the device most like the recorded one. */
  readonly device?: string | number;
  /** Vulkan layers to enable. */
  readonly layers?: readonly string[];
  /** Ends the replay after this frame. */
  readonly lastFrame?: number;
  /** Reads all calls into memory before the first is played, so that reading is no part of the frame times. */
  readonly preload?: boolean;
  /** The longest that one call may take, in seconds. The default is 60. */
  readonly waitLimit?: number;
  /** Discards what drivers and layers print, which otherwise goes to standard error. */
  readonly quiet?: boolean;
  /** Added to the player's environment. `undefined` removes a variable. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly signal?: AbortSignal;
  onScreenshot?(screenshot: Screenshot): unknown;
  /** The bytes that a call such as `carbonFetchMemory` asks for. */
  onFetch?(fetched: { readonly bytes: Uint8Array; readonly call: PlayedCall }): unknown;
  onProblem?(problem: Problem): unknown;
  /** For each of the next calls in order: when it began and how long it took, in nanoseconds. */
  onCallTimes?(times: Float64Array): unknown;
  /** In frames. It is called only if the source is a trace, whose length is known. */
  onProgress?(done: number, total: number): void;
}

export function screenshotFrames({ screenshots, screenshotDir }: ReplayOptions): FrameSpec | undefined {
  const chosen = screenshots ?? (screenshotDir === undefined ? undefined : 'all');
  return typeof chosen === 'string' ? parseFrameSpec(chosen) : chosen;
}

export function playerEnvironment({ env }: ReplayOptions): NodeJS.ProcessEnv {
  const given = { ...process.env, ...env };
  // Drivers allocate and free a little for every command. Caching those blocks halves a replay that is bound by calls.
  const tunables = ['glibc.malloc.tcache_count=65535', given.GLIBC_TUNABLES].filter(Boolean).join(':');
  return { ...given, GLIBC_TUNABLES: tunables };
}

function displayOf(options: ReplayOptions): string {
  const { offscreen, displayServer } = options;
  if (offscreen && displayServer) throw new UsageError('an offscreen replay uses no display server');
  const { DISPLAY, WAYLAND_DISPLAY } = playerEnvironment(options);
  return offscreen ? 'none' : (displayServer ?? (DISPLAY ? 'xcb' : WAYLAND_DISPLAY ? 'wayland' : 'none'));
}

/** Checks the options, and spells them for native/player/options.cpp. `commands` are those that the calls will use. */
export function playerArguments(options: ReplayOptions, commands: readonly string[]): string[] {
  const {
    check,
    validate,
    exitOnError,
    compatibility,
    allowMissing,
    preload,
    device,
    layers = [],
    screenshotFormat,
  } = options;
  const { waitLimit = 60, lastFrame = 0 } = options;
  if (!(waitLimit > 0 && waitLimit <= 1e9)) throw new UsageError('the wait limit must be a number of seconds above 0');
  if (!(lastFrame >= 0)) throw new UsageError('the last frame must be a number from 0 up');
  if (screenshotFormat && !SCREENSHOT_FORMATS.includes(screenshotFormat)) {
    throw new UsageError(`the screenshot format must be one of ${SCREENSHOT_FORMATS.join(', ')}`);
  }
  const single = {
    ...{ check, validate, exitOnError, compatibility, allowMissing, preload, device },
    display: displayOf(options),
    screenshots: screenshotFrames(options),
    waitLimit: Math.ceil(1000 * waitLimit),
    timeCalls: Boolean(options.onCallTimes),
  };
  return [
    ...Object.entries(single).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`)),
    ...layers.map((layer) => `layer=${layer}`),
    ...commands.map((command) => `command=${command}`),
  ];
}
