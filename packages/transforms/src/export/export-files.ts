import { type CallStream, encodePng, UsageError } from '@pvrcbn/format';
import { publish } from '@pvrcbn/format/internal/files';
import { type ImagesAtOptions, imagesAt } from './images-at.js';
import { shadersOf } from './shaders-of.js';
import { checkTarget, type ExportedFile, type WriteFilesOptions, writeContent, writeFiles } from './write-files.js';

/** Writes each shader to `folder` as `shader-ID.EXTENSION`, and returns the paths. */
export function exportShaders(calls: CallStream, folder: string, options: WriteFilesOptions = {}): Promise<string[]> {
  async function* files(): AsyncGenerator<ExportedFile> {
    for await (const { id, extension, bytes } of shadersOf(calls, options))
      yield { name: `shader-${id}.${extension}`, content: bytes };
  }
  return writeFiles(folder, files(), options);
}

/** Writes what `imagesAt` gives to `folder`, as `target.png` and `ROLE-ID.png`, and returns the paths. */
export async function exportImages(
  calls: CallStream,
  folder: string,
  options: ImagesAtOptions & WriteFilesOptions = {},
): Promise<string[]> {
  const images = await imagesAt(calls, options);
  if (!images.length) throw new UsageError('no image is in use at that point');
  const files = images.map(async (image) => ({
    name: image.role === 'target' ? 'target.png' : `${image.role}-${image.object}.png`,
    content: await encodePng(image),
  }));
  return writeFiles(folder, await Promise.all(files), options);
}

/** Makes a file of the text that `produce` writes. The file appears only when it is whole. */
export async function exportText(
  path: string,
  produce: (write: (text: string) => Promise<unknown>) => Promise<unknown>,
  options: WriteFilesOptions = {},
): Promise<void> {
  await checkTarget(path, options.keep);
  options.signal?.throwIfAborted();
  await publish(path, (draft) => writeContent(draft, produce));
}
