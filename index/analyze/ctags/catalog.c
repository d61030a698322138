#include "index/analyze/ctags/catalog.h"

#include "index/analyze/ctags/patterns.h"
#include "index/analyze/lang/kind.h"
#include "index/base/arena.h"
#include "index/base/os/installed.h"
#include "index/base/os/process.h"
#include "index/base/table.h"

#include <ctype.h>
#include <errno.h>
#include <fnmatch.h>
#include <strings.h>
#include <unistd.h>

enum { PROBE_MILLISECONDS = 30000, MAX_LINES = 100000 };

#define INSTALL_ADVICE "Install Universal Ctags (the package universal-ctags), or set ctagsPath."

struct mapping {
    const char *pattern, *language;
};
typedef VECTOR(struct mapping) mappings;

struct catalog {
    const char *program, *version, *remark;
    struct table extensions; /* to the sample, a struct mapping, of the first language that claims each */
    mappings names, interpreters, samples;
    string_list kind_options;
    /* Languages that only our patterns define, and those that ctags lists as disabled: superseded, or known
     * to be broken. */
    string_list pattern_languages, disabled;
    struct table kinds; /* "LANGUAGE/kind" */
    uint64_t fingerprint;
    struct arena arena;
};

static void read_version(struct catalog *catalog, char *line) {
    if (!catalog->version && string_starts_with(line, "Universal Ctags"))
        catalog->version = arena_copy(&catalog->arena, line, strcspn(line, ","));
}

/* Reads a line of --list-languages: "LANGUAGE [disabled]". */
static void read_language(struct catalog *catalog, char *line) {
    if (string_ends_with(line, " [disabled]"))
        string_list_add(&catalog->disabled, strsep(&line, " "));
}

/* Gives an extension to a language. `sample` is "x" and the extension, in the catalog's arena. */
static void map_extension(struct catalog *catalog, const char *sample, const char *language) {
    struct mapping *mapping = arena_allocate(&catalog->arena, sizeof *mapping);
    *mapping = (struct mapping){sample, language};
    table_put(&catalog->extensions, sample + 1, strlen(sample + 1), mapping);
    vector_push(&catalog->samples, *mapping);
}

/* Reads a line of --list-maps: "LANGUAGE  *.ext pattern …". */
static void read_map(struct catalog *catalog, char *line) {
    const char *language = arena_copy_text(&catalog->arena, strsep(&line, " \t"));
    if (string_list_has(&catalog->disabled, language))
        return;
    for (const char *word; (word = strsep(&line, " \t"));) {
        if (!*word)
            continue;
        char *pattern = arena_copy_text(&catalog->arena, word);
        if (!string_starts_with(pattern, "*.") || strpbrk(pattern + 2, ".*?[")) {
            vector_push(&catalog->names, (struct mapping){pattern, language});
            if (!strpbrk(pattern, "*?["))
                vector_push(&catalog->samples, (struct mapping){pattern, language});
        } else if (!table_get(&catalog->extensions, pattern + 1, strlen(pattern + 1))) {
            *pattern = 'x';
            map_extension(catalog, pattern, language);
        }
    }
}

/* Reads a line of --list-aliases: "LANGUAGE\tpattern". */
static void read_alias(struct catalog *catalog, char *line) {
    const char *language = strsep(&line, "\t");
    if (line && *language != '#')
        vector_push(&catalog->interpreters, (struct mapping){arena_copy_text(&catalog->arena, line),
                                                             arena_copy_text(&catalog->arena, language)});
}

/* Adds a language's kind to `kinds`, and returns whether it is new. */
static bool add_kind(struct catalog *catalog, const char *language, const char *kind) {
    char *key = string_format("%s/%s", language, kind);
    bool is_new = !table_put(&catalog->kinds, arena_copy_text(&catalog->arena, key), strlen(key), catalog);
    free(key);
    return is_new;
}

/* Reads a line of --list-kinds-full: "LANGUAGE\tletter\tname\tenabled\t…". */
static void read_kind(struct catalog *catalog, char *line) {
    const char *columns[4];
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        columns[i] = strsep(&line, "\t");
    if (!columns[2] || string_list_has(&catalog->disabled, columns[0]))
        return;
    add_kind(catalog, columns[0], columns[2]);
    if (string_equal(columns[3], "no") && kind_is_wanted(columns[2]) &&
        !string_equal(columns[0], "CPreProcessor"))
        vector_push(&catalog->kind_options, string_format("--kinds-%s=+{%s}", columns[0], columns[2]));
}

static const struct {
    const char *option;
    void (*read)(struct catalog *catalog, char *line);
} probes[] = {{"--version", read_version},
              {"--list-languages", read_language},
              {"--list-maps", read_map},
              {"--list-aliases", read_alias},
              {"--list-kinds-full", read_kind}};

static bool read_probe_output(struct catalog *catalog, struct process *process, size_t probe,
                              int64_t deadline, const atomic_bool *cancel, struct error *error) {
    enum process_outcome outcome = PROCESS_LINE;
    char *line;
    for (size_t count = 0;
         count < MAX_LINES && (outcome = process_read_line(process, deadline, cancel, &line)) == PROCESS_LINE;
         count++) {
        catalog->fingerprint = catalog->fingerprint * 31 + hash_bytes(line, strlen(line));
        probes[probe].read(catalog, line);
    }
    if (outcome == PROCESS_CANCELLED)
        return error_set(error, ERROR_CANCELLED, "cancelled");
    if (outcome == PROCESS_LATE)
        return error_set(error, ERROR_FAILED, "%s does not answer. " INSTALL_ADVICE, catalog->program);
    if (!catalog->version || (probe > 1 && !catalog->extensions.count))
        return error_set(error, ERROR_INVALID, "%s is not Universal Ctags. " INSTALL_ADVICE,
                         catalog->program);
    return true;
}

static struct catalog *probe_program(const char *program, const atomic_bool *cancel, struct error *error) {
    struct catalog *catalog = memory_allocate(1, sizeof *catalog);
    catalog->program = arena_copy_text(&catalog->arena, program);
    /* The probes all start at once, so that a program that is slow to start costs that time once. */
    struct process processes[COUNT_OF(probes)] = {0};
    bool done = true;
    for (size_t i = 0; done && i < COUNT_OF(probes); i++) {
        const char *arguments[] = {program, "--options=NONE", "--machinable", probes[i].option, NULL};
        done = process_start(&processes[i], (char *const *)arguments, "/", error);
        if (!done)
            error_format(error, ERROR_INVALID, "Cannot run %s: %s. " INSTALL_ADVICE, program,
                         strerror(errno));
    }
    int64_t deadline = clock_now() + PROBE_MILLISECONDS;
    for (size_t i = 0; i < COUNT_OF(probes); i++) {
        done = done && read_probe_output(catalog, &processes[i], i, deadline, cancel, error);
        process_stop(&processes[i]);
    }
    if (done)
        return catalog;
    catalog_destroy(catalog);
    return NULL;
}

static const struct mapping *sample_of(const struct catalog *catalog, const char *language) {
    for (size_t i = 0; i < catalog->samples.count; i++)
        if (strcasecmp(catalog->samples.items[i].language, language) == 0)
            return &catalog->samples.items[i];
    return NULL;
}

/* The prefix for a language that we define by patterns. A disabled parser still has the language's name, so
 * ours needs another. */
static const char *prefix_of(const struct catalog *catalog, const char *language) {
    return string_list_has(&catalog->disabled, language) ? "Our" : "";
}

static void add_extension(struct catalog *catalog, const char *language, const char *extension) {
    char *sample = arena_allocate(&catalog->arena, strlen(extension) + 2);
    *sample = 'x';
    memcpy(sample + 1, extension, strlen(extension) + 1);
    map_extension(catalog, sample, language);
    /* This form also takes the extension from any other language. */
    vector_push(&catalog->kind_options,
                string_format("--langmap=%s%s:+%s", prefix_of(catalog, language), language, extension));
}

static void add_pattern(struct catalog *catalog, const char *language, const char *kind, const char *group,
                        const char *pattern, bool is_new_kind) {
    /* ctags wants a letter for each kind, and its own parsers mostly have small ones. F is reserved. */
    static const char letters[] = "ABCDEGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    enum kind known = KIND_OTHER;
    kind_find(kind, strlen(kind), &known);
    if (is_new_kind)
        vector_push(&catalog->kind_options,
                    string_format("--kinddef-%s%s=%c,%s,%s", prefix_of(catalog, language), language,
                                  letters[known], kind, kind));
    struct buffer option = {0};
    buffer_format(&option, "--regex-%s%s=/", prefix_of(catalog, language), language);
    for (; *pattern; pattern++)
        buffer_format(&option, "%s%c", *pattern == '/' ? "\\" : "", *pattern);
    buffer_format(&option, "/\\%s/%c/", group, letters[known]);
    vector_push(&catalog->kind_options, buffer_detach(&option));
}

/* Turns lines in the format of patterns.h into ctags options. Built-in lines count only for a language, or a
 * kind, that ctags lacks. */
static void add_patterns(struct catalog *catalog, const char *patterns, bool is_builtin) {
    char *rest = arena_copy_text(&catalog->arena, patterns);
    catalog->fingerprint = catalog->fingerprint * 31 + hash_bytes(patterns, strlen(patterns));
    for (char *line; (line = strsep(&rest, "\n")) && *line;) {
        const char *language = strsep(&line, "\t"), *kind = strsep(&line, "\t"), *group = strsep(&line, "\t");
        const struct mapping *known = sample_of(catalog, language);
        language = known ? known->language : language;
        if (!known && *kind == '.' && !string_list_has(&catalog->pattern_languages, language)) {
            vector_push(&catalog->kind_options,
                        string_format("--langdef=%s%s", prefix_of(catalog, language), language));
            string_list_add(&catalog->pattern_languages, language);
        }
        bool is_by_patterns = string_list_has(&catalog->pattern_languages, language);
        if (*kind == '.' && (is_by_patterns || !is_builtin))
            add_extension(catalog, language, kind);
        bool is_new = *kind != '.' && known &&
                      (is_by_patterns || (is_builtin && string_equal(language, "Rust"))) &&
                      add_kind(catalog, language, kind);
        if (is_new || (*kind != '.' && is_by_patterns))
            add_pattern(catalog, language, kind, group, line, is_new);
    }
}

struct catalog *catalog_probe(const char *program, const char *patterns, const atomic_bool *cancel,
                              struct error *error) {
    static const char *const other_names[] = {"ctags-universal", "universal-ctags", "uctags"};
    char *bundled = program ? NULL : installed_file(INSTALLED_HELPERS "ctags", X_OK);
    struct catalog *catalog = probe_program(program ? program : bundled ? bundled : "ctags", cancel, error);
    free(bundled);
    for (size_t i = 0; !catalog && !program && error->code == ERROR_INVALID && i < COUNT_OF(other_names);
         i++) {
        struct error ignored;
        catalog = probe_program(other_names[i], cancel, &ignored);
        if (catalog)
            catalog->remark = arena_copy_text(&catalog->arena, error->message);
    }
    if (catalog) {
        add_patterns(catalog, builtin_patterns, true);
        add_patterns(catalog, patterns ? patterns : "", false);
    }
    return catalog;
}

void catalog_destroy(struct catalog *catalog) {
    if (!catalog)
        return;
    table_release(&catalog->extensions);
    vector_release(&catalog->names);
    vector_release(&catalog->interpreters);
    vector_release(&catalog->samples);
    string_list_release(&catalog->kind_options);
    string_list_release(&catalog->pattern_languages);
    string_list_release(&catalog->disabled);
    table_release(&catalog->kinds);
    arena_release(&catalog->arena);
    free(catalog);
}

const char *catalog_program(const struct catalog *catalog) {
    return catalog->program;
}

const char *catalog_version(const struct catalog *catalog) {
    return catalog->version;
}

const char *catalog_remark(const struct catalog *catalog) {
    return catalog->remark;
}

int64_t catalog_fingerprint(const struct catalog *catalog) {
    return (int64_t)(catalog->fingerprint | 1);
}

const string_list *catalog_kind_options(const struct catalog *catalog) {
    return &catalog->kind_options;
}

static const struct mapping *first_match(const mappings *list, const char *name) {
    for (size_t i = 0; i < list->count; i++)
        if (fnmatch(list->items[i].pattern, name, 0) == 0)
            return &list->items[i];
    return NULL;
}

const char *catalog_language_of_name(const struct catalog *catalog, const char *file_name, bool *by_prefix) {
    const struct mapping *found = first_match(&catalog->names, file_name);
    *by_prefix = found && string_ends_with(found->pattern, "*");
    return found ? found->language : NULL;
}

const char *catalog_language_of_extension(const struct catalog *catalog, const char *extension,
                                          const char **sample_name) {
    char lower[16];
    size_t length = strlen(extension);
    const struct mapping *found = table_get(&catalog->extensions, extension, length);
    /* The case of a single letter tells languages apart, as in .c and .C. */
    if (!found && length > strlen(".x") && length <= sizeof lower) {
        for (size_t i = 0; i < length; i++)
            lower[i] = (char)tolower((unsigned char)extension[i]);
        found = table_get(&catalog->extensions, lower, length);
    }
    *sample_name = found ? found->pattern : NULL;
    return found ? found->language : NULL;
}

const char *catalog_language_of_interpreter(const struct catalog *catalog, const char *interpreter) {
    const struct mapping *found = sample_of(catalog, interpreter);
    found = found ? found : first_match(&catalog->interpreters, interpreter);
    return found ? found->language : NULL;
}

const char *catalog_sample_name(const struct catalog *catalog, const char *language) {
    const struct mapping *sample = sample_of(catalog, language);
    return sample ? sample->pattern : NULL;
}

bool catalog_is_by_patterns(const struct catalog *catalog, const char *language) {
    return string_list_has(&catalog->pattern_languages, language);
}
