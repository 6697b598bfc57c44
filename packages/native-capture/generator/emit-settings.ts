import { readFileSync } from 'node:fs';
import type { Option } from '../src/options/option.js';
import { OPTIONS } from '../src/options/option-table.js';

const CPP_TYPES: Record<Option['type'], string> = {
  boolean: 'bool',
  count: 'std::optional<uint64_t>',
  alignment: 'std::optional<uint64_t>',
  text: 'std::string',
  choice: 'std::string',
  list: 'std::vector<std::string>',
  frames: 'std::optional<FrameSpec>',
  version: 'std::optional<ApiVersion>',
};

const memberOf = ({ path }: Option): string => path.replace(/[._](\w)/g, (_, letter: string) => letter.toUpperCase());

function factsOf(option: Option): string {
  const { path, variable, choices = [], unset = [], otherPaths = [] } = option;
  const { least = 0, most = Number.MAX_SAFE_INTEGER, recommended = 0, secret = false } = option;
  const texts = [path, `PVRCARBON_${variable}`, option.default ?? '', choices, unset, otherPaths];
  return `{${[...texts.map((text) => JSON.stringify(String(text))), least, most, recommended, secret].join(', ')}}`;
}

/** The recorder's `Settings`, and the table from which its parser fills them. */
export function emitSettings(): Record<string, string> {
  const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
  return {
    'version.h': `#pragma once\nnamespace carbon {\nconstexpr const char* kVersion = "${version}";\n}\n`,
    'option-table.h': `#pragma once
#include <optional>
#include <string>
#include <vector>
#include "core/frame-spec.h"
namespace carbon {
struct ApiVersion { uint32_t major, minor, patch; };
struct Settings {
${OPTIONS.map((option) => `  ${CPP_TYPES[option.type]} ${memberOf(option)}{};`).join('\n')}
};
}
`,
    'option-facts.h': `#pragma once
#include "option-table.h"
namespace carbon {
// Lists are words between commas.
struct OptionFacts {
  const char *path, *variable, *byDefault, *choices, *unset, *otherPaths;
  uint64_t least, most, recommended;
  bool secret;
};
inline constexpr OptionFacts kOptions[] = {
${OPTIONS.map((option) => `  ${factsOf(option)},`).join('\n')}
};
template <class Visit> void forEachOption(Settings& settings, Visit visit) {
${OPTIONS.map((option, index) => `  visit(kOptions[${index}], settings.${memberOf(option)});`).join('\n')}
}
}
`,
  };
}
