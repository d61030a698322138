/* An ELF object, library or program has one member, a listing: a line of heading; a line for each symbol that
 * it defines, with tabs between its name, kind, binding, container and mangled name; a blank line; and a line
 * for each string in its data. */
#include "index/base/os/path.h"
#include "index/base/strings.h"
#include "index/base/table.h"
#include "index/base/utf8.h"
#include "index/source/unpack/unpackers.h"

#include <ctype.h>
#include <gelf.h>
#include <pthread.h>

enum { MIN_STRING_LENGTH = 4 };

struct lister {
    Elf *elf;
    struct buffer text;
    struct table seen; /* names: the dynamic symbols repeat the others */
    size_t limit;
};

static bool claims(const char *bytes, size_t length) {
    return length >= sizeof(Elf32_Ehdr) && memcmp(bytes, ELFMAG, SELFMAG) == 0;
}

/* Demangles only the plain names of C++ and Rust: _ZN2ns4nameEv is `name` in `ns`. Returns false for any
 * other. */
static bool demangle(const char *mangled, struct buffer *container, struct buffer *name) {
    if (!string_starts_with(mangled, "_Z"))
        return false;
    bool nested = mangled[2] == 'N';
    const char *at = mangled + 2 + strspn(mangled + 2, "NKLVRO");
    for (char *word; isdigit((unsigned char)*at) && (nested || !name->length);) {
        size_t length = strtoul(at, &word, 10);
        if (length > strlen(word))
            return false;
        at = word + length;
        if (length == 17 && *word == 'h' && *at == 'E')
            break;
        buffer_format(container, "%s%s", container->length && name->length ? "::" : "", buffer_text(name));
        buffer_resize(name, 0);
        buffer_append(name, word, length);
    }
    return name->length && (!nested || *at == 'E' || *at == 'I' || *at == 'B');
}

static bool is_printable(const char *name) {
    for (; *name; name++)
        if ((unsigned char)*name <= ' ')
            return false;
    return true;
}

static void list_symbol(struct lister *lister, const GElf_Sym *symbol, const char *mangled) {
    int type = GELF_ST_TYPE(symbol->st_info);
    const char *kind = type == STT_FUNC || type == STT_GNU_IFUNC                     ? "function"
                       : type == STT_OBJECT || type == STT_TLS || type == STT_COMMON ? "variable"
                                                                                     : NULL;
    if (!kind || symbol->st_shndx == SHN_UNDEF || !mangled || !*mangled || !is_printable(mangled) ||
        table_put(&lister->seen, mangled, strcspn(mangled, "@"), lister))
        return;
    struct buffer container = {0}, name = {0};
    const char *binding = GELF_ST_BIND(symbol->st_info) == STB_LOCAL ? "local" : "global";
    if (demangle(mangled, &container, &name))
        buffer_format(&lister->text, "%s\t%s\t%s\t%s\t%s\n", name.data, kind, binding,
                      buffer_text(&container), mangled);
    else
        buffer_format(&lister->text, "%.*s\t%s\t%s\n", (int)strcspn(mangled + 1, "@") + 1, mangled, kind,
                      binding);
    buffer_release(&container);
    buffer_release(&name);
}

static void list_symbols(struct lister *lister, const GElf_Shdr *header, Elf_Data *data) {
    GElf_Sym symbol;
    for (int i = 0; (header->sh_type == SHT_SYMTAB || header->sh_type == SHT_DYNSYM) &&
                    lister->text.length < lister->limit && gelf_getsym(data, i, &symbol);
         i++)
        list_symbol(lister, &symbol, elf_strptr(lister->elf, header->sh_link, symbol.st_name));
}

static void list_strings(struct lister *lister, const GElf_Shdr *header, Elf_Data *data) {
    if (header->sh_type != SHT_PROGBITS || (header->sh_flags & (SHF_ALLOC | SHF_EXECINSTR)) != SHF_ALLOC ||
        !data->d_buf)
        return;
    const char *bytes = data->d_buf;
    for (size_t start = 0, end; start < data->d_size && lister->text.length < lister->limit;
         start = end + 1) {
        for (end = start; end < data->d_size &&
                          (bytes[end] == '\t' || ((unsigned char)bytes[end] >= ' ' && bytes[end] != 0x7f));)
            end++;
        /* Bytes that are not UTF-8 are there by chance, and the string begins after them. */
        for (size_t valid; (valid = utf8_valid_prefix(bytes + start, end - start)) < end - start;)
            start += valid + 1;
        if (end - start >= MIN_STRING_LENGTH)
            buffer_format(&lister->text, "%.*s\n", (int)(end - start), bytes + start);
    }
}

static void list_sections(struct lister *lister,
                          void (*list)(struct lister *, const GElf_Shdr *, Elf_Data *)) {
    /* Sections may overlap, and so add up to far more than the file. */
    size_t read = 0;
    for (Elf_Scn *section = NULL;
         read < 2 * lister->limit && (section = elf_nextscn(lister->elf, section));) {
        GElf_Shdr header;
        Elf_Data *data = gelf_getshdr(section, &header) && header.sh_type != SHT_NOBITS
                             ? elf_getdata(section, NULL)
                             : NULL;
        read += data ? data->d_size : 0;
        if (data)
            list(lister, &header, data);
    }
}

static void start_libelf(void) {
    elf_version(EV_CURRENT);
}

static bool unpack(struct unpacking *unpacking, const struct container *container, struct error *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_libelf);
    struct lister lister = {elf_memory(container->bytes->data, container->bytes->length),
                            .limit = (size_t)unpacking->size_limit};
    static const char heading[] = "Symbols and strings, listed by tagseek\n";
    buffer_append_text(&lister.text, heading);
    list_sections(&lister, list_symbols);
    buffer_append_byte(&lister.text, '\n');
    list_sections(&lister, list_strings);
    char *name = string_format("%s.elf-listing", path_name(container->path));
    bool done = lister.text.length <= sizeof heading ||
                unpack_member(unpacking, container, name, &lister.text, NULL, error);
    free(name);
    table_release(&lister.seen);
    buffer_release(&lister.text);
    elf_end(lister.elf);
    return done;
}

const struct unpacker elf_unpacker = {claims, offsetof(struct unpacking, binaries), true, unpack};
