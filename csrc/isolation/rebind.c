/* The dynamic linker lets the host's symbols win. A solver's would then reach the host's MPI
 * instead of MUMPS's serial stand-ins, a METIS with other arguments, or a BLAS with 64-bit
 * integers. RTLD_DEEPBIND goes too far: it also bypasses the host's malloc, and
 * AddressSanitizer refuses it. So the library is loaded as usual, and then just the references
 * between its own parts are corrected.
 */
#include "rebind.h"

#include <dlfcn.h>
#include <link.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#if defined(__x86_64__)
#define STORES_ADDRESS(type) \
    (type == R_X86_64_JUMP_SLOT || type == R_X86_64_GLOB_DAT || type == R_X86_64_64)
#elif defined(__aarch64__)
#define STORES_ADDRESS(type) \
    (type == R_AARCH64_JUMP_SLOT || type == R_AARCH64_GLOB_DAT || type == R_AARCH64_ABS64)
#else
#error "e04compat knows the relocations of x86-64 and AArch64 only"
#endif

struct range {
    uintptr_t start, end;
};

struct object {
    const char *path;
    uintptr_t base;
    const Elf64_Dyn *dynamic;
    struct range memory, read_only;
};

struct family {
    void *library;
    const char *path;
    substitution *substitute;
    const char *intercepted;
    int count;
    struct object members[32];
};

static struct object describe(const struct dl_phdr_info *info)
{
    uintptr_t page_mask = ~((uintptr_t)sysconf(_SC_PAGESIZE) - 1);
    struct object object = {
        .path = info->dlpi_name, .base = info->dlpi_addr, .memory = {info->dlpi_addr, 0}};
    for (int k = 0; k < info->dlpi_phnum; k++) {
        const Elf64_Phdr *segment = &info->dlpi_phdr[k];
        uintptr_t start = object.base + segment->p_vaddr, end = start + segment->p_memsz;
        if (segment->p_type == PT_LOAD && end > object.memory.end)
            object.memory.end = end;
        else if (segment->p_type == PT_DYNAMIC)
            object.dynamic = (const Elf64_Dyn *)start;
        else if (segment->p_type == PT_GNU_RELRO)
            object.read_only = (struct range){start & page_mask, end & page_mask};
    }
    return object;
}

/* Objects come in load order, so the library precedes what it brought with it. */
static int collect(struct dl_phdr_info *info, size_t size, void *data)
{
    (void)size;
    struct family *family = data;
    size_t folder_length = (size_t)(strrchr(family->path, '/') - family->path) + 1;
    bool belongs = family->count ? strncmp(info->dlpi_name, family->path, folder_length) == 0
                                 : strcmp(info->dlpi_name, family->path) == 0;
    if (belongs)
        family->members[family->count++] = describe(info);
    return family->count == sizeof family->members / sizeof *family->members;
}

static bool contains(const struct family *family, uintptr_t address)
{
    for (int k = 0; k < family->count; k++)
        if (address >= family->members[k].memory.start && address < family->members[k].memory.end)
            return true;
    return false;
}

static uintptr_t proper_target(const struct family *family, const struct object *object,
                               const char *name, bool is_import, uintptr_t bound)
{
    bool is_asked = is_import || strcmp(name, family->intercepted) == 0;
    void *stand_in =
        is_asked ? family->substitute(object->path, name, dlsym(family->library, name)) : NULL;
    if (stand_in)
        return (uintptr_t)stand_in;
    if (contains(family, bound))
        return bound;
    uintptr_t own = (uintptr_t)dlsym(family->library, name);
    return contains(family, own) ? own : bound;
}

static uintptr_t dynamic_entry(const struct object *object, Elf64_Sxword tag)
{
    for (const Elf64_Dyn *entry = object->dynamic; entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == tag)
            return entry->d_un.d_ptr;
    return 0;
}

static void correct_table(const struct family *family, const struct object *object,
                          Elf64_Sxword table_tag, Elf64_Sxword size_tag)
{
    const Elf64_Sym *symbols = (const Elf64_Sym *)dynamic_entry(object, DT_SYMTAB);
    const char *names = (const char *)dynamic_entry(object, DT_STRTAB);
    const Elf64_Rela *table = (const Elf64_Rela *)dynamic_entry(object, table_tag);
    size_t count = dynamic_entry(object, size_tag) / sizeof *table;
    for (size_t k = 0; k < count; k++) {
        Elf64_Xword type = ELF64_R_TYPE(table[k].r_info);
        if (!STORES_ADDRESS(type))
            continue;
        const Elf64_Sym *symbol = &symbols[ELF64_R_SYM(table[k].r_info)];
        uintptr_t *slot = (uintptr_t *)(object->base + table[k].r_offset);
        uintptr_t bound = *slot - (uintptr_t)table[k].r_addend;
        uintptr_t target = proper_target(family, object, names + symbol->st_name,
                                         symbol->st_shndx == SHN_UNDEF, bound);
        if (target != bound)
            *slot = target + (uintptr_t)table[k].r_addend;
    }
}

static bool protect(struct range range, int access)
{
    return range.end == range.start
           || mprotect((void *)range.start, range.end - range.start, access) == 0;
}

const char *rebind(void *library, const char *path, substitution *substitute,
                   const char *intercepted)
{
    struct family family = {
        .library = library, .path = path, .substitute = substitute, .intercepted = intercepted};
    struct link_map *map;
    if (dlinfo(library, RTLD_DI_LINKMAP, &map) == 0 && strchr(map->l_name, '/'))
        family.path = map->l_name; /* differs if the host loaded it first, by another name */
    dl_iterate_phdr(collect, &family);
    for (int k = 0; k < family.count; k++) {
        const struct object *object = &family.members[k];
        if (!protect(object->read_only, PROT_READ | PROT_WRITE))
            return "the system forbids correcting its symbol table";
        correct_table(&family, object, DT_JMPREL, DT_PLTRELSZ);
        correct_table(&family, object, DT_RELA, DT_RELASZ);
        protect(object->read_only, PROT_READ);
    }
    return NULL;
}
