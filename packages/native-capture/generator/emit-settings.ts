import { readFileSync } from 'node:fs';
import { OPTIONS, type Option } from '../src/options/option-table.js';

const CPP_TYPES = {
  boolean: 'bool',
  count: 'std::optional<uint64_t>',
  text: 'std::string',
  frames: 'std::optional<FrameSpec>',
  choice: 'std::string',
};

const memberOf = ({ path }: Option): string => path.replace(/[._](\w)/g, (_, letter: string) => letter.toUpperCase());

/** The recorder's `Settings`, and the table from which its parser fills them. */
export function emitSettings(): Record<string, string> {
  const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
  const rows = OPTIONS.map((option: Option) => {
    const { path, variable, choices = [], most = Number.MAX_SAFE_INTEGER } = option;
    const texts = [path, `PVRCARBON_${variable}`, String(option.default ?? ''), choices.join(' ')].map((text) =>
      JSON.stringify(text),
    );
    return `  visit(OptionFacts{${texts.join(', ')}, ${most}}, settings.${memberOf(option)});`;
  });
  return {
    'version.h': `#pragma once\nnamespace carbon {\nconstexpr const char* kVersion = "${version}";\n}\n`,
    'option-table.h': `#pragma once
#include <optional>
#include <string>
#include "core/frame-spec.h"
namespace carbon {
struct OptionFacts { const char* path; const char* variable; const char* byDefault; const char* choices; uint64_t most; };
struct Settings {
${OPTIONS.map((option) => `  ${CPP_TYPES[option.type]} ${memberOf(option)}{};`).join('\n')}
};
template <class Visit> void forEachOption(Settings& settings, Visit visit) {
${rows.join('\n')}
}
}
`,
  };
}
