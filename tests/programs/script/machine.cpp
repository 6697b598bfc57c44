#include "machine.h"

#include <fstream>
#include <sstream>

Machine::Machine() : gpu({.core = {.occlusionQueryPrecise = true}, .features = &kTimelineFeature}) {
  screen.alwaysWatch = true;
}

Machine::~Machine() {
  CHECK(vkDeviceWaitIdle(gpu));
  while (!objects_.empty()) objects_.erase(std::prev(objects_.end()));
}

CASE("scripted", "scripted") {
  expect(options().script, "this case needs --script FILE");
  std::ifstream script(options().script);
  expect(script.is_open(), "cannot read the script");
  Operations operations = objectOperations();
  operations.merge(commandOperations());
  operations.merge(queueOperations());

  Machine machine;
  for (std::string line, name; std::getline(script, line);) {
    std::istringstream words(line);
    if (!(words >> name)) continue;
    if (!operations.contains(name)) fail("there is no operation named " + name);
    Operands operands{};
    for (uint32_t& operand : operands) words >> operand;
    operations[name](machine, operands);
  }
}
