// Usage: gles-script FILE. Makes the OpenGL ES and EGL calls that the file lists, one a line:
//
//   [$SLOT] NAME ARGUMENT…     a call, which must succeed, and whose result goes in the slot
//   ! NAME ARGUMENT…           a GL call that must fail
//   thread N                   the lines that follow run on this thread
//   poke $POINTER OFFSET nSEED,SIZE
//   peek $POINTER SIZE
//
// An argument is an integer, `f` and a float, `$SLOT` or `&SLOT` for a slot's value or address, or a pointer to:
// `i1,2` integers, `F1,2` floats, `nSEED,SIZE` noise, `"TEXT` with `~` for a space and `\` for a line end, `'TEXT` a
// list of one such text, or `oSIZE` room for output. The hash of each output goes to the file that READ_BACKS names.
#include <EGL/egl.h>
#include <GLES3/gl32.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <fstream>
#include <map>
#include <semaphore>
#include <sstream>
#include <string>
#include <thread>
#include <utility>
#include <vector>

namespace {

std::ifstream script;
std::ofstream readBacks;
std::string line;
size_t lineNumber = 0;
std::map<std::string, intptr_t> slots;

[[noreturn]] void fail(const std::string& cause) {
  fprintf(stderr, "line %zu: %s: %.200s\n", lineNumber, cause.c_str(), line.c_str());
  _Exit(1);
}

void report(const void* bytes, size_t size) {
  readBacks << lineNumber << ' ' << std::hash<std::string_view>()({static_cast<const char*>(bytes), size}) << '\n';
}

template <class Number>
std::vector<Number> numbersIn(std::string text) {
  std::ranges::replace(text, ',', ' ');
  std::istringstream words(text);
  std::vector<Number> numbers;
  for (Number each; words >> each;) numbers.push_back(each);
  return numbers;
}

template <class Number>
std::string bytesOf(const std::vector<Number>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)};
}

std::string noise(uint32_t seed, size_t size) {
  std::string bytes(size, 0);
  for (char& byte : bytes) byte = char((seed = seed * 1664525 + 1013904223) >> 23);
  return bytes;
}

struct Arguments {
  void add(const std::string& word) {
    std::string rest = word.substr(1);
    if (word[0] == 'f') return floats.push_back(std::stof(rest));
    if (word[0] == '$') return integers.push_back(slots.at(rest));
    if (word[0] == '&') return integers.push_back(intptr_t(&slots[rest]));
    if (word[0] == 'i') return point(bytesOf(numbersIn<int32_t>(rest)));
    if (word[0] == 'F') return point(bytesOf(numbersIn<float>(rest)));
    if (word[0] == 'n') return point(noise(numbersIn<uint32_t>(rest).at(0), numbersIn<size_t>(rest).at(1)));
    if (word[0] == 'o') {
      point(std::string(std::stoul(rest), 0));
      output = &blocks.back();
    } else if (word[0] == '"' || word[0] == '\'') {
      std::ranges::replace(rest, '~', ' ');
      std::ranges::replace(rest, '\\', '\n');
      point(rest);
      if (word[0] == '"') return;
      const std::string list = bytesOf<intptr_t>({integers.back()});
      integers.pop_back();
      point(list);
    } else {
      integers.push_back(std::stoll(word));
    }
  }

  void point(std::string bytes) { integers.push_back(intptr_t(blocks.emplace_back(std::move(bytes)).data())); }

  std::vector<intptr_t> integers;
  std::vector<float> floats;
  std::deque<std::string> blocks;
  const std::string* output = nullptr;
};

/** On 64-bit Linux, floats and integers are passed apart, and a function ignores what it has no parameter for. */
template <size_t... At>
intptr_t invoke(void (*function)(), Arguments& given, std::index_sequence<At...>) {
  given.integers.resize(sizeof...(At));
  given.floats.resize(4);
  const auto& floats = given.floats;
  using Widest = intptr_t (*)(float, float, float, float, decltype(intptr_t(At))...);
  return reinterpret_cast<Widest>(function)(floats[0], floats[1], floats[2], floats[3], given.integers[At]...);
}

void call(const std::string& name, Arguments& given, const std::string& prefix) {
  static std::map<std::string, void (*)()> functions;
  auto& function = functions[name];
  if (!function && !(function = eglGetProcAddress(name.c_str()))) fail("no such function");
  // Asking after every call would double the trace, so errors are looked for at each marker.
  if ((prefix == "!" || name == "glDebugMessageInsert" || name == "eglSwapBuffers") && glGetError())
    fail("a call since the last marker raised an error");
  const intptr_t result = invoke(function, given, std::make_index_sequence<15>());
  if (name[0] == 'e' ? !uint32_t(result) : prefix == "!" && !glGetError()) fail("the wrong outcome");
  if (prefix.starts_with('$')) slots[prefix.substr(1)] = result;
  if (given.output) report(given.output->data(), given.output->size());
  if (name != "glCheckFramebufferStatus") return;
  if (GLenum(result) != GL_FRAMEBUFFER_COMPLETE) fail("incomplete: " + std::to_string(GLenum(result)));
}

struct Turn {
  std::binary_semaphore mine{0};
};
Turn turns[3];
bool ended = false;

/** Runs lines whenever it is this thread's turn. */
void interpret(size_t self) {
  for (turns[self].mine.acquire(); !ended && std::getline(script, line);) {
    lineNumber++;
    std::istringstream words(line);
    std::string prefix, name;
    words >> name;
    if (name[0] == '$' || name == "!") prefix = name, words >> name;
    Arguments given;
    for (std::string word; words >> word;) given.add(word);
    const auto& numbers = given.integers;
    if (name == "thread") {
      turns[numbers.at(0)].mine.release();
      turns[self].mine.acquire();
    } else if (name == "poke") {
      memcpy(reinterpret_cast<char*>(numbers.at(0) + numbers.at(1)), given.blocks[0].data(), given.blocks[0].size());
    } else if (name == "peek") {
      report(reinterpret_cast<const void*>(numbers.at(0)), numbers.at(1));
    } else {
      call(name, given, prefix);
    }
  }
  if (ended) return;
  ended = true;
  for (Turn& turn : turns) turn.mine.release();
}

}  // namespace

int main(int count, char** arguments) {
  const char* output = getenv("READ_BACKS");
  if (count == 2) script.open(arguments[1]);
  if (!script.is_open()) fail("it needs a script");
  readBacks.open(output ? output : "/dev/null");
  std::jthread second(interpret, 1), third(interpret, 2);
  turns[0].mine.release();
  interpret(0);
}
