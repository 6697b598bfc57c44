import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { replay } from '@pvrcbn/native-capture/node';
import { applyTransforms, trim } from '@pvrcbn/transforms';
import { describe, expect, it } from 'vitest';
import { scratch } from '../support/index.js';
import { BY_READS, checkedReplay, collect, OPENCL_CASES, opened, recordParts } from './opencl-cases.js';

const KERNEL = `
kernel void stir(global uint* target, global const uint* source, uint salt) {
  size_t i = get_global_id(0);
  target[i] = target[i] * (FACTOR) + source[i] + salt;
}`;

/** Records in a folder with these files, and then removes it. */
async function recordWith(files: Record<string, string>, envOf: (folder: string) => Record<string, string>) {
  const folder = scratch();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  const { path, stderr } = await recordParts(
    [OPENCL_CASES, 'given-source', '2'],
    { ...BY_READS, ...envOf(folder) },
    { cwd: folder },
  );
  rmSync(folder, { recursive: true });
  expect(stderr).not.toMatch(/warning/);
  return opened(path);
}

describe('the files that an OpenCL program includes', () => {
  it('are stored however they are named, and a replay writes them only to a folder of its own', async () => {
    const files = {
      'here.h': '#pragma once\nenum { A = 1 };\n#include "lib/nested/first.h"',
      'lib/nested/first.h': '#include "../second.h"\n#include "../../here.h"',
      'lib/second.h': '#define B 2',
      'far/angled.h': '#define C 3',
      'far/continued.h': '#define D 4',
      'absolute.h': '#define E 5',
      'far/by-option.h': '#define F 6',
      'far/spelt.h': '#define G 7',
      'far/optional.h': '',
      'far/commented.h': '#error a comment names this',
    };
    const trace = await recordWith(files, (folder) => ({
      OPTIONS: `-I ${folder}/far -DNAMED=<by-option.h>`,
      SOURCE: String.raw`
        /* first */ # /* second */ include "here.h" // third
        %:include<angled.h>
        #inc\
lude \
          "continued.h"
        #include "${folder}/absolute.h"
        #include NAMED
        #define QUOTE(text) #text
        #define FILE_OF(name) QUOTE(name.h)
        #include FILE_OF(spelt)
        /*
        #include "commented.h" */
        #if __has_include("optional.h")
        #define FACTOR A + B + C + D + E + F + G + 3
        #else
        #include "absent.h"
        #endif
        ${KERNEL}`,
    }));
    const cut = await collect(applyTransforms(trace, [trim({ frames: 1 })]).calls);
    const stored = cut.find(({ name }) => name === 'carbonIncludeFiles');
    expect(stored?.args.num_files).toBe(9);

    const [TMPDIR, outside] = [scratch(), join(scratch(), 'written.h')];
    const paths = Array.from({ length: 9 }, (_, at) => (at % 2 ? outside : `../../../../../..${outside}`));
    const renamed = cut.map((call) => (call === stored ? call.with({ paths }) : call));
    expect(await replay(renamed, { offscreen: true, check: true, env: { TMPDIR } })).toMatchObject({
      problems: [],
      checks: 1,
    });
    expect([readdirSync(TMPDIR), existsSync(outside)]).toEqual([[], false]);
  });

  it('are stored for clCompileProgram, even where only a given header names them', async () => {
    const trace = await recordWith({ 'lib/factor.h': '#define FACTOR 31' }, () => ({
      OPTIONS: '-Ilib',
      HEADER: '  #include <factor.h>',
      SOURCE: `#include "given/header.h"${KERNEL}`,
    }));
    expect(await checkedReplay(trace)).toBe(2);
  });
});
