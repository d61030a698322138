/* The imports of C and its kin: #include. The build's include path is not known, so the nearest file whose
 * path ends with the included name is taken. */
#include "index/analyze/imports/support.h"

/* For <NAME> with one of these names, a project's file is meant only if it lies where an include path would
 * point. */
static const char system_headers[] =
    "assert.h ctype.h dirent.h dlfcn.h elf.h endian.h err.h errno.h error.h fcntl.h float.h getopt.h glob.h "
    "grp.h inttypes.h limits.h link.h locale.h malloc.h math.h memory.h netdb.h poll.h pthread.h pwd.h "
    "regex.h "
    "sched.h search.h semaphore.h setjmp.h signal.h stdarg.h stdatomic.h stdbool.h stddef.h stdint.h stdio.h "
    "stdlib.h string.h strings.h syscall.h syslog.h termios.h threads.h time.h unistd.h wchar.h windows.h";

static const char *skip_blanks(const char *at) {
    return at + strspn(at, " \t");
}

/* Huge headers are common, so this looks at each # and at nothing else. */
static void read_includes(struct module_source *source) {
    const char *text = buffer_text(source->text), *end = text + source->text->length;
    struct lexer lexer;
    lexer_init(&lexer, syntax_of(source->language), text, source->text->length);
    for (const char *hash = text; (hash = memchr(hash, '#', (size_t)(end - hash))); hash++) {
        const char *word = skip_blanks(hash + 1), *before = hash;
        if (*word != 'i')
            continue;
        size_t length = strspn(word, "abcdefghijklmnopqrstuvwxyz_");
        const char *open = skip_blanks(word + length);
        while (before > text && (before[-1] == ' ' || before[-1] == '\t'))
            before--;
        if ((*open != '"' && *open != '<') || (before > text && before[-1] != '\n') ||
            !string_among_exactly("include include_next import", word, length) ||
            lexer_context_at(&lexer, (size_t)(hash - text)) != CONTEXT_CODE)
            continue;
        length = strcspn(open + 1, "\">\n");
        uint32_t start = (uint32_t)(open - text), close = start + (uint32_t)length + 2;
        if (length && open[length + 1] > '\n')
            import_add(source,
                       (struct import){arena_copy(&source->imports->arena, open + 1, length), "", "",
                                       (uint32_t)(hash - text), close, start, close, *open == '<'},
                       "", "");
    }
}

/* ctags has every prototype in a source file as private, and takes the call in `int a = f();` for one. */
static void fix_prototypes(struct module_source *source) {
    enum { MAX_SCAN_DISTANCE = 200 };
    const char *text = buffer_text(source->text);
    size_t kept = 0;
    for (size_t i = 0; i < source->symbols->list.count; i++) {
        struct symbol *symbol = &source->symbols->list.items[i];
        size_t start = symbol->offset;
        while (symbol->declaration && start && symbol->offset - start < MAX_SCAN_DISTANCE &&
               !strchr(";{}#/=", text[start - 1]))
            start--;
        if (symbol->declaration && symbol->kind != KIND_METHOD && !kind_is_local(symbol->kind))
            symbol->file_scope &= *symbol->container ||
                                  memmem(text + start, symbol->offset - start, "static", strlen("static"));
        if (!symbol->declaration || symbol->kind != KIND_FUNCTION || !start || text[start - 1] != '=')
            source->symbols->list.items[kept++] = *symbol;
    }
    source->symbols->list.count = kept;
}

static void read_module(struct module_source *source) {
    read_includes(source);
    fix_prototypes(source);
}

static bool is_likely_include_folder(const char *path, const char *from) {
    char *folder = path_parent(path);
    bool likely = (path_below(folder, from) && !path_shares_folder(path, from)) || !*folder ||
                  string_among("include inc includes", path_name(folder), strlen(path_name(folder)));
    free(folder);
    return likely;
}

static void resolve(struct finder *finder, const char *from, const struct import *import,
                    struct import_targets *found) {
    char *folder = path_parent(from);
    const struct known_file *beside =
        import->special ? NULL : finder_take(finder, path_follow(folder, import->module));
    free(folder);
    if (import_targets_add(found, beside))
        return;

    const char *tail = import->module, *best = NULL;
    while (string_starts_with(tail, "./") || string_starts_with(tail, "../"))
        tail = strchr(tail, '/') + 1;
    bool is_system = import->special &&
                     (!*path_extension(tail) || string_among_exactly(system_headers, tail, strlen(tail))) &&
                     !strchr(tail, '/');
    const known_files *files = finder_same_stem(finder, tail);
    for (size_t i = 0; i < files->count; i++) {
        const char *path = files->items[i].path;
        if (path_ends_with(path, tail) && strcmp(path, from) != 0 &&
            (!is_system || is_likely_include_folder(path, from)))
            keep_nearer(&best, path, from);
    }
    import_targets_add(found, &(struct known_file){best, ""});
}

const struct module_system c_modules = {
    .languages = "C C++ CUDA ObjectiveC Asm YACC LdScript DTS",
    .textual = true,
    .folder_files = "",
    .read = read_module,
    .resolve = resolve,
};
