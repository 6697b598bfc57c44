import { nativeFile } from '@pvrcbn/native-capture/internal/replay';
import { describe, expect, it } from 'vitest';
import { run } from '../support/index.js';

const ENTRY_POINTS = {
  'libcarbon-recorder.so': /^((vk|e?gl|cl|carbon)[A-Z]\w+|dlsym|dlopen)$/,
  'libcarbon-player.so': /^carbon[A-Z]\w+$/,
};

describe.each(Object.entries(ENTRY_POINTS))('%s, inside another program,', (library, entryPoint) => {
  it('exports only its entry points', async () => {
    const { stdout } = await run(['nm', '--dynamic', '--defined-only', '--just-symbols', nativeFile(library)]);
    expect(
      stdout
        .trim()
        .split('\n')
        .filter((symbol) => !entryPoint.test(symbol)),
    ).toEqual([]);
  });

  it("needs only the C library, so it cannot meet the program's C++ runtime or zlib", async () => {
    const { stdout } = await run(['readelf', '--dynamic', nativeFile(library)], { env: { LC_ALL: 'C' } });
    const needed = Array.from(stdout.matchAll(/\(NEEDED\).*\[(.*)\]/g), (match) => match[1]);
    expect(needed).toContain('libc.so.6');
    expect(needed.filter((name) => !/^(lib(c|m|dl|pthread|rt)\.so|ld-linux)/.test(name))).toEqual([]);
  });
});
