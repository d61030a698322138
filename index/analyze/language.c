#include "index/analyze/language.h"

#include "index/base/os/path.h"

#include <assert.h>
#include <strings.h>

/* What some versions of ctags do not map. An entry with a dot is an extension. */
static const struct {
    const char *names, *language;
} known_names[] = {
    {".tsx .mts .cts", "TypeScript"},
    {".cjs", "JavaScript"},
    {".pyi .pyw .bzl .bazel SConstruct SConscript", "Python"},
    {".rake .gemspec Rakefile Gemfile", "Ruby"},
    {".yaml", "Yaml"},
    {".jsonc", "JSON"},
    {".ipp .tcc .ino .cppm .ixx", "C++"},
    {".bashrc .bash_profile .profile .zshrc", "Sh"},
    {"Kbuild", "Make"},
    {".swift", "Swift"},
    {".scala .sc", "Scala"},
    {".dart", "Dart"},
    {".zig", "Zig"},
    {".vue", "Vue"},
    {".svelte", "Svelte"},
    {".astro", "Astro"},
    {".ipynb", "Jupyter"},
    {".toml", "TOML"},
    {".groovy .gradle", "Groovy"},
    {"Dockerfile", "Dockerfile"},
    {".txt .text README LICENSE COPYING NEWS CHANGES AUTHORS INSTALL", "Text"},
    {".xhtml", "HTML"},
    {".man .mdoc", "Man"},
    {".elf-listing", "ELF"},
};

static const struct {
    const char *start, *language;
} known_starts[] = {{"<?php", "PHP"},
                    {"<!DOCTYPE html", "HTML"},
                    {"<!doctype html", "HTML"},
                    {"<?xml ", "XML"},
                    {".TH ", "Man"},
                    {".\\\"", "Man"}};

/* Extensions that several languages claim, where the text decides. */
static const char shared_extensions[] = ".m .pm .hx .cmd .s .v .f";

/* Where ctags lists a rare language first among those that claim an extension, or, from version 6 on, has a
 * parser of its own for a variant of a language. */
static const struct {
    const char *listed, *extension, *language;
} corrections[] = {
    {"Ant", ".xml", "XML"},  {"Maven2", ".xml", "XML"}, {"Forth", ".f", "Fortran"},
    {"V", ".v", "Verilog"},  {"Zsh", "", "Sh"},         {"Rake", "", "Ruby"},
    {"GemSpec", "", "Ruby"}, {"OpenAPI", "", "Yaml"},   {"DBusService", "", "SystemdUnit"},
};

/* Languages whose extensions are ordinary words, as in Kconfig.timer. */
static const char weak_languages[] = "SystemdUnit DBusService";

static const char *known_language(const char *file_name) {
    const char *extension = strrchr(file_name, '.'), *key = extension ? extension : file_name;
    for (size_t i = 0; i < COUNT_OF(known_names); i++)
        if (string_among(known_names[i].names, key, strlen(key)))
            return known_names[i].language;
    return NULL;
}

/* "#!/usr/bin/env -S python3.11 -u" runs python3.11, which is tried as that and as python. */
static const char *language_of_shebang(const struct catalog *catalog, const char *text) {
    char line[256], *rest = line, *word;
    *(char *)mempcpy(line, text, MINIMUM(strcspn(text, "\n"), sizeof line - 1)) = '\0';
    while ((word = strsep(&rest, " \t"))) {
        char *program = (char *)path_name(word);
        if (!*program || *word == '-' || strchr(word, '=') || string_equal(program, "env"))
            continue;
        const char *language =
            catalog_language_of_interpreter(catalog, string_equal(program, "dash") ? "sh" : program);
        program[strcspn(program, "0123456789")] = '\0';
        return language ? language : catalog_language_of_interpreter(catalog, program);
    }
    return NULL;
}

static const char *language_of_text(const struct catalog *catalog, const char *text) {
    for (size_t i = 0; i < COUNT_OF(known_starts); i++)
        if (string_starts_with(text, known_starts[i].start))
            return known_starts[i].language;
    return catalog && string_starts_with(text, "#!") ? language_of_shebang(catalog, text + 2) : NULL;
}

static struct language language_named(const struct catalog *catalog, const char *name) {
    return (struct language){name, name && catalog ? catalog_sample_name(catalog, name) : NULL};
}

/* The language that ctags has for a file's name. A pattern such as macros.* gives way to an extension. */
static struct language listed_language(const struct catalog *catalog, const char *file_name) {
    bool by_prefix;
    const char *extension = strrchr(file_name, '.'), *sample = NULL,
               *by_name = catalog_language_of_name(catalog, file_name, &by_prefix),
               *by_extension = extension ? catalog_language_of_extension(catalog, extension, &sample) : NULL;
    bool gives_way =
        by_prefix && (by_extension ? !string_among(weak_languages, by_extension, strlen(by_extension))
                                   : known_language(file_name) != NULL);
    if (by_name && !gives_way)
        return (struct language){by_name, file_name};
    /* Some parsers make a symbol of the file's name, so it stays unless it would mislead ctags. */
    return (struct language){by_extension,
                             sample && !by_name && string_equal(sample + 1, extension) ? file_name : sample};
}

struct language language_detect(const struct catalog *catalog, const char *file_name,
                                const struct buffer *text) {
    struct language language = catalog ? listed_language(catalog, file_name) : (struct language){0};
    for (size_t i = 0; language.name && i < COUNT_OF(corrections); i++)
        if (string_equal(language.name, corrections[i].listed) &&
            string_ends_with(language.ctags_name, corrections[i].extension))
            language.name = corrections[i].language;
    /* libx.so.1 and notes.2 are no manual pages. */
    if (language.name && (!string_equal(language.name, "Man") || strchr(".'\n", *buffer_text(text))))
        return language;
    const char *name = known_language(file_name);
    return language_named(catalog, name ? name : language_of_text(catalog, buffer_text(text)));
}

void language_settle(struct language *language, const char *parsed_as) {
    assert(language->ctags_name);
    const char *extension = strrchr(language->ctags_name, '.');
    if (parsed_as && extension && string_among(shared_extensions, extension, strlen(extension)))
        language->name = parsed_as;
}

/* What people call a language, besides ctags' name for it and its files' extension. */
static const struct {
    const char *language, *names;
} other_names[] = {
    {"C++", "cpp cxx cc"},
    {"C#", "csharp cs"},
    {"Go", "golang"},
    {"JavaScript", "js javascriptreact"},
    {"TypeScript", "ts typescriptreact"},
    {"Python", "py"},
    {"Sh", "shell bash shellscript"},
    {"Make", "makefile"},
    {"ObjectiveC", "objc objective-c"},
    {"EmacsLisp", "elisp"},
    {"Asm", "assembly"},
    {"Yaml", "yml"},
    {"Markdown", "md"},
    {"Text", "txt"},
};

bool language_is_called(const char *wanted, const char *language, const char *path) {
    const char *extension = strrchr(path_name(path), '.');
    if (strcasecmp(wanted, language) == 0 || (extension && strcasecmp(wanted, extension + 1) == 0))
        return true;
    /* ctags takes every header for C++. */
    if (strcasecmp(wanted, "c") == 0)
        return string_equal(extension, ".h");
    for (size_t i = 0; i < COUNT_OF(other_names); i++)
        if (strcmp(other_names[i].language, language) == 0)
            return string_among(other_names[i].names, wanted, strlen(wanted));
    return false;
}

bool language_is_chosen(const struct language_choice *choice, const char *language, const char *path) {
    char names[sizeof choice->exceptions], *rest = memcpy(names, choice->exceptions, sizeof names);
    for (const char *name; (name = strsep(&rest, " "));)
        if (*name && language_is_called(name, language ? language : "", path))
            return choice->off;
    return !choice->off;
}
