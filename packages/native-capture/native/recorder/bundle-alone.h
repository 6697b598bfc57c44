#pragma once

#include <string>

namespace carbon {

/**
 * With no `carbon` process at hand, turns `NAME.pvrcbn.parts` into `NAME.pvrcbn`. The bundle has no index, which
 * readers rebuild. If it fails, or if there are ranges to cut, the folder stays and the log says what to do with it.
 */
void bundleAlone(const std::string& folder, bool hasRanges);

}  // namespace carbon
