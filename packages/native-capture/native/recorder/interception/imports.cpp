#include "recorder/interception/imports.h"

#include <link.h>
#include <sys/mman.h>

#include <algorithm>
#include <atomic>
#include <cstring>
#include <mutex>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "recorder/api-scope.h"
#include "recorder/interception/modules.h"
#include "recorder/keep-errno.h"
#include "recorder/log.h"
#include "recorder/memory/pages.h"

namespace carbon {
namespace {

#if defined(__x86_64__)
constexpr uint32_t kJumpSlot = R_X86_64_JUMP_SLOT, kGlobalData = R_X86_64_GLOB_DAT, kAbsolute = R_X86_64_64;
#elif defined(__aarch64__)
constexpr uint32_t kJumpSlot = R_AARCH64_JUMP_SLOT, kGlobalData = R_AARCH64_GLOB_DAT, kAbsolute = R_AARCH64_ABS64;
#else
constexpr uint32_t kJumpSlot = ~0u, kGlobalData = ~0u, kAbsolute = ~0u;
#endif

struct Module {
  /** Empty for the program itself. */
  std::string path;
  uintptr_t base;
  const ElfW(Dyn) * dynamic;
  /** The pages that the linker made read-only once it had filled them. */
  uintptr_t sealedBegin, sealedEnd;
  std::vector<std::pair<uintptr_t, uintptr_t>> writable;
};

/** How many modules the process has loaded and unloaded so far. */
struct Counts {
  uint64_t loads, unloads;
};

std::atomic<bool> deepBinding;
std::atomic<uint64_t> loadsDone;
/** It is never held over a call to the linker, which may be waiting in a constructor that wants it. */
std::mutex mutex;

Counts countModules() {
  Counts counts{};
  dl_iterate_phdr(
      [](dl_phdr_info* info, size_t, void* to) {
        *static_cast<Counts*>(to) = {info->dlpi_adds, info->dlpi_subs};
        return 1;
      },
      &counts);
  return counts;
}

int addModule(dl_phdr_info* info, size_t, void* to) {
  Module module{info->dlpi_name, info->dlpi_addr};
  for (const ElfW(Phdr) & segment : std::span(info->dlpi_phdr, info->dlpi_phnum)) {
    const uintptr_t begin = module.base + segment.p_vaddr, end = begin + segment.p_memsz;
    if (segment.p_type == PT_DYNAMIC) module.dynamic = reinterpret_cast<const ElfW(Dyn)*>(begin);
    if (segment.p_type == PT_LOAD && segment.p_flags & PF_W) module.writable.emplace_back(begin, end);
    if (segment.p_type != PT_GNU_RELRO) continue;
    module.sealedBegin = begin / pageSize() * pageSize();
    module.sealedEnd = end / pageSize() * pageSize();
  }
  if (module.dynamic && !isApiLibrary(info->dlpi_name)) static_cast<std::vector<Module>*>(to)->push_back(module);
  return 0;
}

bool overwrite(const Module& module, void** slot, void* function) {
  const auto address = reinterpret_cast<uintptr_t>(slot);
  const auto holds = [&](const auto& range) { return address >= range.first && address < range.second; };
  if (std::ranges::none_of(module.writable, holds)) return false;
  const bool sealed = holds(std::pair(module.sealedBegin, module.sealedEnd));
  void* const page = reinterpret_cast<void*>(address / pageSize() * pageSize());
  const std::lock_guard lock(mutex);
  if (sealed && mprotect(page, pageSize(), PROT_READ | PROT_WRITE) != 0) return false;
  __atomic_store_n(slot, function, __ATOMIC_RELAXED);
  if (sealed) mprotect(page, pageSize(), PROT_READ);
  return true;
}

/** What an import should be bound to in place of `bound`, which is null until a lazy one is first called. */
void* replacementFor(void* library, const char* name, void* bound) {
  const InterceptedApi* api = apiOf(name);
  const bool looksUp = deepBinding && (!strcmp(name, "dlsym") || !strcmp(name, "dlopen"));
  if (!api && !looksUp) return nullptr;
  void* const global = realSymbol(RTLD_DEFAULT, name);
  if (!api) return isOurs(global) ? global : nullptr;
  if (isOurs(global) && !deepBinding) return nullptr;
  void* const real = bound ? bound : global && !isOurs(global) ? global : realSymbol(library, name);
  // Anything else is the recorder itself, a library that wraps the call on its way there, or a namesake.
  if (!isInApiLibrary(real)) return nullptr;
  void* const given = api->substitute(name, real, nullptr);
  return given == real ? nullptr : given;
}

void redirect(const Module& module, void* library) {
  const auto entry = [&](ElfW(Sxword) tag) -> uintptr_t {
    const ElfW(Dyn)* at = module.dynamic;
    while (at->d_tag != DT_NULL && at->d_tag != tag) at++;
    return at->d_tag == tag ? at->d_un.d_val : 0;
  };
  // The linker has made these absolute, unless the section is read-only.
  const auto address = [&](ElfW(Sxword) tag) {
    return entry(tag) < module.base ? module.base + entry(tag) : entry(tag);
  };
  const auto relocations = [&](ElfW(Sxword) start, ElfW(Sxword) size) {
    return std::span(reinterpret_cast<const Elf64_Rela*>(address(start)), entry(size) / sizeof(Elf64_Rela));
  };
  const auto* symbols = reinterpret_cast<const ElfW(Sym)*>(address(DT_SYMTAB));
  const auto* names = reinterpret_cast<const char*>(address(DT_STRTAB));
  // The many relative ones come first, and name no symbol.
  const auto data = relocations(DT_RELA, DT_RELASZ);
  const auto named = data.subspan(std::min<size_t>(entry(DT_RELACOUNT), data.size()));
  for (const auto& list : {relocations(DT_JMPREL, DT_PLTRELSZ), named}) {
    for (const Elf64_Rela& relocation : list) {
      const uint32_t type = ELF64_R_TYPE(relocation.r_info);
      if ((type != kJumpSlot && type != kGlobalData && type != kAbsolute) || relocation.r_addend) continue;
      const ElfW(Sym)& symbol = symbols[ELF64_R_SYM(relocation.r_info)];
      const char* name = names + symbol.st_name;
      if (symbol.st_shndx != SHN_UNDEF || !(apiOf(name) || !strncmp(name, "dl", 2))) continue;
      void** const slot = reinterpret_cast<void**>(module.base + relocation.r_offset);
      if (relocation.r_offset % sizeof(void*) || !*slot) continue;
      const bool lazy = type == kJumpSlot && moduleOf(*slot).dli_fbase == moduleOf(slot).dli_fbase;
      void* const replacement = replacementFor(library, name, lazy ? nullptr : *slot);
      if (replacement && replacement != *slot && !overwrite(module, slot, replacement))
        logWarning(std::string("the calls of ") + name + " that " + module.path + " makes cannot be recorded");
    }
  }
}

/** The dynamic sections of the modules that are done. One that is unloaded may leave its address to another. */
std::set<const void*>& doneAfter(uint64_t unloads) {
  static auto& done = *new std::set<const void*>;
  static std::pair<uint64_t, bool> validFor;
  const std::pair now(unloads, deepBinding.load());
  if (std::exchange(validFor, now) != now) done.clear();
  return done;
}

}  // namespace

void expectDeepBinding() noexcept {
  deepBinding = true;
  __atomic_store_n(&importsWatched, true, __ATOMIC_RELAXED);
}

void watchImports() noexcept {
  static thread_local bool busy __attribute__((tls_model("initial-exec"))) = false;
  if (busy || ApiScope::inside() || sizeof(void*) != 8) return;
  __atomic_store_n(&importsWatched, true, __ATOMIC_RELAXED);
  const Counts counts = countModules();
  if (counts.loads == loadsDone) return;
  const KeepErrno keep;
  busy = true;
  std::vector<Module> modules;
  dl_iterate_phdr(addModule, &modules);
  for (const Module& module : modules) {
    if (const std::lock_guard lock(mutex); doneAfter(counts.unloads).contains(module.dynamic)) continue;
    // This waits until another thread has finished loading it, and keeps it loaded meanwhile.
    void* const library = dlopen(module.path.empty() ? nullptr : module.path.c_str(), RTLD_LAZY | RTLD_NOLOAD);
    if (!library) continue;
    link_map* map = nullptr;
    if (dlinfo(library, RTLD_DI_LINKMAP, &map) == 0 && map->l_ld == module.dynamic && !isOurs(module.dynamic))
      redirect(module, library);
    dlclose(library);
    const std::lock_guard lock(mutex);
    doneAfter(counts.unloads).insert(module.dynamic);
  }
  dlerror();
  loadsDone = counts.loads;
  busy = false;
}

}  // namespace carbon
