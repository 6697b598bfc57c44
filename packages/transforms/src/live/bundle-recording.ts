import type { Properties } from '@pvrcbn/format';
import { folderProperties } from '@pvrcbn/format/internal/files';
import { bundleParts } from '@pvrcbn/format/node';
import { parseFrameSpec } from '@pvrcbn/framespec';
import type { RecordedTrace, RecorderOptions } from '@pvrcbn/native-capture/node';
import type { FileOptions } from '../files/transform-file.js';

export interface BundleRecordingOptions extends FileOptions {
  onWarning?(message: string): void;
}

/** The frame spec of the ranges that were asked for, or nothing if the whole recording was. */
function rangesOf(properties: Properties, { frames }: RecorderOptions): string | undefined {
  // A trace with a history has been cut already.
  if (properties.history) return undefined;
  const triggered = Object.entries(properties).flatMap(([key, last]) => {
    const first = /^triggered (\d+)(\.\d+)?$/.exec(key)?.[1];
    return first ? [`${first}-${last ?? ''}`] : [];
  });
  // After an ellipsis, a range would end the repetition, so these go first.
  const spec = [...triggered, ...(frames === undefined ? [] : [parseFrameSpec(String(frames))])].join(',');
  return spec && !/^(all|0-)$/.test(spec) ? spec : undefined;
}

/**
 * Bundles a parts folder, which is left as it is. If it was recorded with `frames` or a trigger while no `carbon`
 * process was at hand, it holds every frame, and each range is cut out now.
 */
export async function bundleRecording(
  folder: string,
  output: string,
  options: BundleRecordingOptions = {},
): Promise<RecordedTrace[]> {
  const properties = await folderProperties(folder);
  const settings: RecorderOptions = properties.settings ?? {};
  const frames = rangesOf(properties, settings);
  if (frames === undefined) return [{ path: output, info: await bundleParts(folder, output, options) }];
  const { trimFile } = await import('../files/trim-file.js');
  const { dropUnused, batchSize } = settings.ranges ?? {};
  const files = await trimFile(folder, output, { ...options, frames, keepUnused: dropUnused === false, batchSize });
  for (const { path, reports } of files) {
    for (const warning of reports.flatMap(({ warnings }) => warnings)) options.onWarning?.(`${path}: ${warning}`);
  }
  return files.map(({ path, info }) => ({ path, info }));
}
