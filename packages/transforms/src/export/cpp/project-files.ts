export interface Project {
  readonly label: string;
  /** Of the library, from the project's folder. */
  readonly sources: readonly string[];
  readonly support: readonly string[];
  readonly dataSize: number;
  readonly frames: readonly { readonly number: number; readonly name: string }[];
}

export const cmakeLists = ({
  label,
  sources,
  support,
}: Project): string => `# cmake -B build && cmake --build build -j && build/${label} --help
# To link several traces together, add_subdirectory each, link its library and include its replay_….h.
cmake_minimum_required(VERSION 3.18)
project(replay_${label} CXX)

find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)

set(support
  ${support.join('\n  ')})
add_library(replay_${label} STATIC \${support}
  ${sources.join('\n  ')})
target_compile_features(replay_${label} PUBLIC cxx_std_20)
target_compile_options(replay_${label} PRIVATE -Wall -Wextra)
target_include_directories(replay_${label} INTERFACE .)
target_link_libraries(replay_${label} PRIVATE ZLIB::ZLIB Threads::Threads \${CMAKE_DL_LIBS})
target_compile_definitions(replay_${label} PRIVATE DATA_FOLDER="\${CMAKE_CURRENT_SOURCE_DIR}")
# They compile far sooner as one.
set_target_properties(replay_${label} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_source_files_properties(\${support} PROPERTIES UNITY_GROUP support)

add_executable(run_${label} main.cpp)
set_target_properties(run_${label} PROPERTIES OUTPUT_NAME ${label})
target_link_libraries(run_${label} PRIVATE replay_${label})
`;

export function frameList({ label, frames, dataSize }: Project): string {
  const table = `static const Frame all[] = {\n${frames.map(({ number, name }) => `      {${number}, ${name}},\n`).join('')}  };\n  return all;`;
  return `#include "replay_${label}.h"

#include "support/support.h"

namespace replay_${label} {

void rebuildState();
${frames.map(({ name }) => `void ${name}();\n`).join('')}
void setUp(const Options& options) {
  start(options, DATA_FOLDER "/${label}.data.gz", ${dataSize});
  rebuildState();
}

std::span<const Frame> frames() {
  ${frames.length ? table : 'return {};'}
}

}  // namespace replay_${label}
`;
}
