#include "recorder/bundle-alone.h"

#include <dirent.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "core/read-file.h"
#include "core/wire.h"
#include "recorder/log.h"
#include "recorder/settings.h"
#include "recorder/zip-writer.h"

namespace carbon {
namespace {

/** Calls sort before the data and the signatures that they need, which is the safe order while threads still run. */
std::vector<std::string> filesIn(const std::string& folder) {
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(opendir(folder.c_str()), closedir);
  if (!listing) throw std::runtime_error(strerror(errno));
  std::vector<std::string> names;
  while (const dirent* entry = readdir(listing.get())) {
    if (strstr(entry->d_name, ".pvrcbn.part")) names.push_back(entry->d_name);
  }
  std::ranges::sort(names);
  return names;
}

std::string readPart(const std::string& path) {
  wire::PartHeader header{};
  readFile(path, sizeof header).value_or("").copy(reinterpret_cast<char*>(&header), sizeof header);
  std::string part = readFile(path, header.used).value_or("");
  if (part.size() < std::max<size_t>(header.used, sizeof header)) throw std::runtime_error(path + " cannot be read");
  memcpy(part.data(), &header, sizeof header);
  return part;
}

void zipFolder(const std::string& folder, const std::string& path) {
  ZipWriter zip(path, settings().compressBundle);
  for (const std::string& name : filesIn(folder)) {
    if (name.ends_with(".part")) zip.add(name, readPart(folder + '/' + name));
  }
  zip.add("manifest.json", R"({"format":"carbon-trace","version":{"major":)" + std::to_string(wire::kMajor) +
                               R"(,"minor":)" + std::to_string(wire::kMinor) + "}}");
  zip.finish();
}

}  // namespace

void bundleAlone(const std::string& folder, bool hasRanges) {
  if (hasRanges) return logWarning("every frame was kept; to cut out the ranges, run: carbon bundle " + folder);
  const std::string path = folder.substr(0, folder.rfind(".parts")), draft = folder + "/bundle.new";
  try {
    zipFolder(folder, draft);
    if (rename(draft.c_str(), path.c_str()) != 0) throw std::runtime_error(strerror(errno));
    for (const std::string& name : filesIn(folder)) unlink((folder + '/' + name).c_str());
    rmdir(folder.c_str());
    logInformation("wrote " + path);
  } catch (const std::exception& error) {
    unlink(draft.c_str());
    logError("cannot write " + path + ": " + error.what() + "; the recording stays in " + folder);
  }
}

}  // namespace carbon
