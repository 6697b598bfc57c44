import type { Overview, Section } from './protocol.js';

export const grouped = (count: number): string => count.toLocaleString('en');
export const counted = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;

export function byteSize(bytes: number): string {
  const power = Math.min(4, Math.max(0, Math.floor(Math.log2(bytes) / 10)));
  return `${(bytes / 1024 ** power).toFixed(power && 1)} ${['B', 'KiB', 'MiB', 'GiB', 'TiB'][power]}`;
}

export const isFrame = ({ frames }: Overview, section: Section): boolean =>
  section >= 0 && section <= (frames.last ?? -1);

export function sectionName(overview: Overview, section: Section): string {
  if (isFrame(overview, section)) return `Frame ${section}`;
  return section < 0 ? 'Set-up' : overview.frames.last === null ? 'All calls' : 'Ending';
}

/** Control characters, and those that turn the direction of text, as escapes. */
export const visible = (text: string): string =>
  text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, (sign) =>
    sign === '\n' ? '\\n' : `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
