// No module is opened here, since that could run its constructors early. It is read and written only inside
// dl_iterate_phdr, whose lock keeps it mapped and lets in one thread at a time. No symbol may be looked up in there.
#include "recorder/interception/imports.h"

#include <link.h>
#include <sys/mman.h>

#include <algorithm>
#include <atomic>
#include <cstring>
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

struct Import {
  std::string name;
  void** slot;
  /** Null for a lazy one that has not been called yet. */
  void* bound;
  /** The linker made its page read-only once it had filled it. */
  bool sealed;
  void* replacement = nullptr;
};

struct Module {
  const void* headers;
  /** The APIs' libraries that it links. */
  std::vector<std::string> needed;
  std::vector<Import> imports;
};

/** How many modules the process has loaded and unloaded so far. */
struct Counts {
  uint64_t loads, unloads;

  bool operator==(const Counts&) const = default;
};

std::atomic<bool> deepBinding;
std::atomic<uint64_t> loadsDone;

/** Calls `visit` for each module until it returns false. */
template <class Visit>
void forEachModule(Visit visit) {
  dl_iterate_phdr([](dl_phdr_info* info, size_t, void* each) { return int(!(*static_cast<Visit*>(each))(*info)); },
                  &visit);
}

Counts countsOf(const dl_phdr_info& info) { return {info.dlpi_adds, info.dlpi_subs}; }

/** The program headers of the modules that are done. One that is unloaded may leave its address to another. */
std::set<const void*>& modulesDone(Counts counts) {
  static auto& done = *new std::set<const void*>;
  static std::pair<uint64_t, bool> validFor;
  const std::pair now(counts.unloads, deepBinding.load());
  if (std::exchange(validFor, now) != now) done.clear();
  return done;
}

const ElfW(Phdr) * segmentOf(const dl_phdr_info& info, uint32_t type, const void* holding = nullptr) {
  for (const ElfW(Phdr) & segment : std::span(info.dlpi_phdr, info.dlpi_phnum)) {
    const uintptr_t offset = reinterpret_cast<uintptr_t>(holding) - info.dlpi_addr - segment.p_vaddr;
    if (segment.p_type == type && (!holding || offset < segment.p_memsz)) return &segment;
  }
  return nullptr;
}

uintptr_t pageOf(uintptr_t address) { return address / pageSize() * pageSize(); }

void addImport(const dl_phdr_info& info, const char* name, const Elf64_Rela& relocation, Module& module) {
  const uintptr_t address = info.dlpi_addr + relocation.r_offset;
  void** const slot = reinterpret_cast<void**>(address);
  const auto* segment = segmentOf(info, PT_LOAD, slot);
  if (address % sizeof(void*) || !segment || !(segment->p_flags & PF_W) || !*slot) return;
  const bool lazy = ELF64_R_TYPE(relocation.r_info) == kJumpSlot && segmentOf(info, PT_LOAD, *slot);
  const auto* relro = segmentOf(info, PT_GNU_RELRO, slot);
  const bool sealed = relro && address < pageOf(info.dlpi_addr + relro->p_vaddr + relro->p_memsz);
  module.imports.push_back({name, slot, lazy ? nullptr : *slot, sealed});
}

Module readModule(const dl_phdr_info& info) {
  Module module{info.dlpi_phdr};
  const auto* segment = segmentOf(info, PT_DYNAMIC);
  if (!segment || isApiLibrary(info.dlpi_name) || segmentOf(info, PT_LOAD, &deepBinding)) return module;
  const auto* const dynamic = reinterpret_cast<const ElfW(Dyn)*>(info.dlpi_addr + segment->p_vaddr);
  const auto entry = [&](ElfW(Sxword) tag) -> uintptr_t {
    const ElfW(Dyn)* at = dynamic;
    while (at->d_tag != DT_NULL && at->d_tag != tag) at++;
    return at->d_tag == tag ? at->d_un.d_val : 0;
  };
  // The linker has made these absolute, unless the section is read-only.
  const auto address = [&](ElfW(Sxword) tag) {
    return entry(tag) + (entry(tag) < info.dlpi_addr ? info.dlpi_addr : 0);
  };
  const auto relocations = [&](ElfW(Sxword) start, ElfW(Sxword) size) {
    return std::span(reinterpret_cast<const Elf64_Rela*>(address(start)), entry(size) / sizeof(Elf64_Rela));
  };
  const auto* symbols = reinterpret_cast<const ElfW(Sym)*>(address(DT_SYMTAB));
  const auto* names = reinterpret_cast<const char*>(address(DT_STRTAB));
  for (const ElfW(Dyn)* at = dynamic; at->d_tag != DT_NULL; at++) {
    if (at->d_tag == DT_NEEDED && isApiLibrary(names + at->d_un.d_val)) module.needed.push_back(names + at->d_un.d_val);
  }
  // The many relative ones come first, and name no symbol.
  const auto data = relocations(DT_RELA, DT_RELASZ);
  const auto named = data.subspan(std::min<size_t>(entry(DT_RELACOUNT), data.size()));
  for (const auto& list : {relocations(DT_JMPREL, DT_PLTRELSZ), named}) {
    for (const Elf64_Rela& relocation : list) {
      const uint32_t type = ELF64_R_TYPE(relocation.r_info);
      if ((type != kJumpSlot && type != kGlobalData && type != kAbsolute) || relocation.r_addend) continue;
      const ElfW(Sym)& symbol = symbols[ELF64_R_SYM(relocation.r_info)];
      if (symbol.st_shndx != SHN_UNDEF) continue;
      const char* name = names + symbol.st_name;
      if (apiOf(name) || (deepBinding && (!strcmp(name, "dlsym") || !strcmp(name, "dlopen"))))
        addImport(info, name, relocation, module);
    }
  }
  return module;
}

/** Null if the import is to stay as it is. */
void* replacementFor(const Module& module, const Import& import) {
  const char* name = import.name.c_str();
  const InterceptedApi* api = apiOf(name);
  void* const global = realSymbol(RTLD_DEFAULT, name);
  if (!api) return isOurs(global) ? global : nullptr;
  if (isOurs(global) && !deepBinding) return nullptr;
  void* real = import.bound ? import.bound : isOurs(global) ? nullptr : global;
  for (const std::string& library : module.needed) {
    if (!real) real = loadedSymbol(library.c_str(), name);
  }
  // Anything else is the recorder itself, a library that wraps the call on its way there, or a namesake.
  if (!isInApiLibrary(real)) return nullptr;
  void* const given = api->substitute(name, real, nullptr);
  return given == real ? nullptr : given;
}

bool overwrite(const Import& import) {
  void* const page = reinterpret_cast<void*>(pageOf(reinterpret_cast<uintptr_t>(import.slot)));
  if (import.sealed && mprotect(page, pageSize(), PROT_READ | PROT_WRITE) != 0) return false;
  __atomic_store_n(import.slot, import.replacement, __ATOMIC_RELAXED);
  if (import.sealed) mprotect(page, pageSize(), PROT_READ);
  return true;
}

/** It does nothing if another thread loads or unloads a module meanwhile. */
void redirectImports(Counts counts) {
  // This waits until another thread has finished the loads that were counted.
  moduleOf(&deepBinding);
  std::vector<Module> modules;
  forEachModule([&](const dl_phdr_info& info) {
    if (countsOf(info) != counts) return false;
    if (!modulesDone(counts).contains(info.dlpi_phdr)) modules.push_back(readModule(info));
    return true;
  });
  for (Module& module : modules) {
    for (Import& import : module.imports) import.replacement = replacementFor(module, import);
  }
  dlerror();
  std::string missed;
  forEachModule([&](const dl_phdr_info& info) {
    if (countsOf(info) != counts) return false;
    for (const Module& module : modules) {
      for (const Import& import : module.imports) {
        if (import.replacement && !overwrite(import)) missed = import.name;
      }
      modulesDone(counts).insert(module.headers);
    }
    loadsDone = counts.loads;
    return false;
  });
  if (!missed.empty()) logWarning("a library's calls of " + missed + " cannot be intercepted, and are not recorded");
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
  const KeepErrno keep;
  busy = true;
  for (;;) {
    Counts counts{};
    forEachModule([&](const dl_phdr_info& info) { return counts = countsOf(info), false; });
    if (counts.loads == loadsDone) break;
    redirectImports(counts);
  }
  busy = false;
}

}  // namespace carbon
