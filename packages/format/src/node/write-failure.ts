import { getSystemErrorMap } from 'node:util';

/** Only writing gives these, and Node names no file when the call had a descriptor. */
const NO_ROOM = new Set(['ENOSPC', 'EDQUOT', 'EFBIG']);
const CAUSES: Readonly<Record<string, string>> = {
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it is over the limit on file size',
  ENOSPC: 'there is no space left on the disk',
  ENOTDIR: 'a part of its path is not a folder',
  // Making a folder where a file is.
  EEXIST: 'a part of its path is not a folder',
};

/**
 * Names `output` in a system error that was met while writing it. Other errors pass unchanged.
 *
 * @param place An error that names a path counts only if that begins with this.
 */
export function writeFailure(error: unknown, output: string, place = ''): unknown {
  const { code = '', errno, path, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  const isOurs = path === undefined ? NO_ROOM.has(code) || syscall === 'write' : path.startsWith(place);
  if (errno === undefined || !syscall || !isOurs) return error;
  const cause = CAUSES[code] ?? getSystemErrorMap().get(errno)?.[1] ?? code;
  return Object.assign(new Error(`cannot write ${output}: ${cause}`, { cause: error }), { code });
}
