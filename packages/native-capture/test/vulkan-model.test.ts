import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { tables, vulkanApi } from '../generator/vulkan/build-api.js';
import { emitHeaders } from '../generator/vulkan/emit-header.js';
import { ENTER } from '../generator/vulkan/member-overlay.js';

const api = vulkanApi();

/** Enough of the window systems' types for their Vulkan headers. */
const KHRONOS = `
struct Display; struct xcb_connection_t; struct wl_display; struct wl_surface;
using Window = unsigned long; using VisualID = unsigned long; using RROutput = unsigned long;
using xcb_window_t = uint32_t; using xcb_visualid_t = uint32_t;
${['core', 'xcb', 'xlib', 'xlib_xrandr', 'wayland', 'beta'].map((name) => `#include <vulkan/vulkan_${name}.h>`).join('\n')}
template <class R, class... A> constexpr size_t shapeOf(R (*)(A...)) {
  size_t shape = std::is_void_v<R>;
  ((shape = shape * 31 + sizeof(A) + std::is_floating_point_v<A>), ...);
  return shape;
}`;

/** What the compiler says of `header` beside Khronos's own. */
function differencesFromKhronos(header: string): string[] {
  const same = (expression: (scope: string) => string) =>
    `static_assert(${expression('ours::')} == ${expression('::')}, "${expression('')}");`;
  const checks = [
    ...api.structs.flatMap(({ name, members }) => [
      same((scope) => `sizeof(${scope}${name})`),
      ...members.flatMap((member) => [
        same((scope) => `offsetof(${scope}${name}, ${member.name})`),
        same((scope) => `sizeof(${scope}${name}::${member.name})`),
      ]),
    ]),
    ...api.enums.flatMap(({ values }) =>
      Object.keys(values).map((name) => same((scope) => `uint64_t(${scope}${name})`)),
    ),
    ...api.commands
      .filter(({ names }) => names[0] in tables.commands)
      .map(({ names }) => same((scope) => `shapeOf(${scope}PFN_${names[0]}{})`)),
  ];
  const input = `#include <cstddef>\n#include <cstdint>\n#include <type_traits>\nnamespace ours {\n${header}\n}\n${KHRONOS}\n${checks.join('\n')}`;
  const include = fileURLToPath(new URL('../../../.tools/vulkan-1.4/include', import.meta.url));
  const flags = ['-std=c++20', '-w', '-fsyntax-only', '-DVK_ENABLE_BETA_EXTENSIONS', '-I', include, '-xc++', '-'];
  const { stderr, error } = spawnSync('c++', flags, { input, encoding: 'utf8', timeout: 200_000 });
  if (error) throw error;
  return Array.from(stderr.matchAll(/error: (?:static assertion failed: )?(.*)/g), ([, text]) => text);
}

it("lays out every structure, value and command as Khronos's headers do", () => {
  // The planted fault shows that the comparison can fail.
  const header = emitHeaders(api)['types.h'].replace(
    'float minDepth; float maxDepth;',
    'float maxDepth; float minDepth;',
  );
  expect(differencesFromKhronos(header)).toEqual(['offsetof(VkViewport, minDepth)', 'offsetof(VkViewport, maxDepth)']);
});

it('tells the memory tracker of every destination buffer', () => {
  const owners = [...api.structs, ...api.commands.map(({ names, params }) => ({ name: names[0], members: params }))];
  const writers = owners
    .filter(({ members }) => members.some(({ name }) => name === 'dstBuffer'))
    .map(({ name }) => name);
  expect(writers).toContain('vkCmdCopyBuffer');
  expect(writers.filter((name) => !ENTER[name]?.includes('dstBuffer'))).toEqual([]);
});
