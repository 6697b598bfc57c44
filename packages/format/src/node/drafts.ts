import { readFileSync, readlinkSync, rmSync } from 'node:fs';
import { lstat, mkdtemp, readdir, rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { writeFailure } from './write-failure.js';

/** A draft's name says which process made it, so that one which a SIGKILL left can be told from one in use. */
const DRAFT_NAME = /(?:^|\.)carbon-([0-9a-f]{8})-(\d+)-\w+(?:\.draft)?$/;
/** Whether a process of another machine or container still runs cannot be known. */
const ABANDONED_MILLISECONDS = 7 * 24 * 3600 * 1000;

const held = new Set<string>();
let draftsMade = 0;
let ownHost: string | undefined;

function orNothing(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

/** Names the set of processes whose ids mean something here. */
function hostTag(): string {
  ownHost ??= crc32(hostname() + orNothing(() => readlinkSync('/proc/self/ns/pid')))
    .toString(16)
    .padStart(8, '0');
  return ownHost;
}

const ownerTag = (): string => `carbon-${hostTag()}-${process.pid}-`;

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
  // A zombie takes signals until its parent waits for it.
  return !/\) Z [^)]*$/.test(orNothing(() => readFileSync(`/proc/${pid}/stat`, 'latin1')));
}

/** Removes the drafts in a folder whose makers have died. What cannot be removed is left. */
export async function removeStaleDrafts(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const [, host, pid] = DRAFT_NAME.exec(name) ?? [];
    if (!host) continue;
    const path = join(folder, name);
    const isOld = ({ mtimeMs }: { mtimeMs: number }): boolean => Date.now() - mtimeMs > ABANDONED_MILLISECONDS;
    const stale = host === hostTag() ? !isRunning(Number(pid)) : await lstat(path).then(isOld, () => false);
    if (stale) await rm(path, { recursive: true, force: true }).catch(() => {});
  }
}

/** Removes a draft now. Otherwise that happens when this process exits. */
export function discardDraft(draft: string): void {
  // A draft that could never be made may not even be looked for, and that must not hide why.
  orNothing(() => String(rmSync(draft, { recursive: true, force: true })));
  if (held.delete(draft) && held.size === 0) process.off('exit', discardAll);
}

function discardAll(): void {
  for (const draft of held) discardDraft(draft);
}

function hold(draft: string): string {
  if (held.add(draft).size === 1) process.on('exit', discardAll);
  return draft;
}

/** An unused, hidden name beside `path`. */
export function draftBeside(path: string): string {
  return hold(join(dirname(path), `.${basename(path).slice(0, 40)}.${ownerTag()}${draftsMade++}.draft`));
}

/** Makes a private folder inside one that others share, such as /tmp. */
export async function makeTemporaryFolder(parent: string): Promise<string> {
  await removeStaleDrafts(parent);
  const failed = (error: unknown) => Promise.reject(writeFailure(error, `a temporary folder in ${parent}`, parent));
  return hold(await mkdtemp(join(parent, ownerTag())).catch(failed));
}
