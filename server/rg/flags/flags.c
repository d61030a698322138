#include "server/rg/flags/flags.h"

#include "index/base/os/file.h"
#include "server/rg/flags/table.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>

static void *field_of(struct rg_flags *flags, const struct rg_flag *flag) {
    return (char *)flags + flag->field;
}

static bool read_number(int64_t *field, const struct rg_flag *flag, const char *text, struct error *error) {
    char *end;
    errno = 0;
    *field = strtoll(text, &end, 10);
    const char *unit = flag->action == RG_SIZE && *end ? strchr("KMG", *end) : NULL;
    int shift = !unit ? 0 : *unit == 'K' ? 10 : *unit == 'M' ? 20 : 30;
    if (!isdigit((unsigned char)*text) || end[unit != NULL] || errno || *field > INT64_MAX >> shift)
        return error_set(error, ERROR_INVALID, "--%s needs a number%s, not \"%s\"", flag->name,
                         flag->action == RG_SIZE ? " with K, M, G or nothing after it" : "", text);
    *field <<= shift;
    return true;
}

/* Returns NULL if the text would have a NUL. */
static const char *unescape(const char *text, struct arena *arena) {
    char *start = arena_copy_text(arena, text), *to = start;
    for (const char *plain = "nrt\\", *meant = "\n\r\t\\"; *text; to++) {
        const char *letter = *text == '\\' && text[1] ? strchr(plain, text[1]) : NULL;
        bool is_hexadecimal = *text == '\\' && text[1] == 'x' && isxdigit((unsigned char)text[2]) &&
                              isxdigit((unsigned char)text[3]);
        *to = (char)(letter           ? meant[letter - plain]
                     : is_hexadecimal ? strtol((char[]){text[2], text[3], 0}, NULL, 16)
                                      : *text);
        if (!*to)
            return NULL;
        text += letter ? 2 : is_hexadecimal ? 4 : 1;
    }
    *to = '\0';
    return start;
}

static void leave_unserved(struct rg_flags *flags, const char *dashes, const char *name, const char *value) {
    char *text = string_format("%s%s%s%s", dashes, name, value ? " " : "", value ? value : "");
    flags->unserved = arena_copy_text(&flags->arena, text);
    free(text);
}

static void choose(struct rg_flags *flags, const struct rg_flag *flag, const char *value) {
    int64_t index = 0;
    for (const char *at = flag->choices; *at; index++) {
        size_t length = strcspn(at, " ");
        if (length == strlen(value) && memcmp(at, value, length) == 0) {
            *(int64_t *)field_of(flags, flag) = index;
            return;
        }
        at += length + (at[length] == ' ');
    }
    leave_unserved(flags, "--", flag->name, value);
}

/* Undoes the earlier flags that `flag` overrides. */
static void override(struct rg_flags *flags, const struct rg_flag *flag, bool is_negated) {
    void *field = field_of(flags, flag);
    if (field == &flags->before || field == &flags->after)
        flags->context = flags->passthru = 0;
    if (field == &flags->context || field == &flags->passthru)
        flags->before = flags->after = flags->context = flags->passthru = 0;
    if (field == &flags->text || field == &flags->binary)
        flags->text = flags->binary = 0;
    if (field == &flags->sort)
        flags->sort_reversed = string_equal(flag->name, "sortr");
    if (field == &flags->context_separator)
        flags->no_context_separator = false;
    if (field == &flags->listing && flags->output == RG_JSON)
        flags->output = RG_LINES;
    if (flag->value == RG_JSON && field == &flags->output && !is_negated)
        flags->listing = RG_LIST_NONE;
}

static bool apply(struct rg_flags *flags, const struct rg_flag *flag, bool is_negated, const char *value,
                  struct error *error) {
    void *field = field_of(flags, flag);
    override(flags, flag, is_negated);
    switch (flag->action) {
    case RG_SET:
        if (!is_negated || flag->value != RG_JSON || flags->output == RG_JSON)
            *(int64_t *)field = is_negated ? 0 : flag->value;
        break;
    case RG_INCREMENT:
        ++*(int64_t *)field;
        break;
    case RG_NUMBER:
    case RG_SIZE:
        return read_number(field, flag, value, error);
    case RG_CHOICE:
        choose(flags, flag, value);
        break;
    case RG_TEXT:
    case RG_ESCAPED:
        if (!(*(const char **)field = flag->action == RG_TEXT ? value : unescape(value, &flags->arena)))
            leave_unserved(flags, "--", flag->name, value);
        break;
    case RG_APPEND:
        vector_push((rg_items *)field, (struct rg_item){flag->name, value});
    }
    return true;
}

/* `*rest` points at the arguments that follow, and is moved past the one that is taken. */
static bool apply_with_value(struct rg_flags *flags, const struct rg_flag *flag, const char *attached,
                             char ***rest, struct error *error) {
    if (!attached && !**rest)
        return error_set(error, ERROR_INVALID, "--%s needs a value", flag->name);
    return apply(flags, flag, false, attached ? attached : *(*rest)++, error);
}

static bool parse_long(struct rg_flags *flags, const char *name, char ***rest, struct error *error) {
    size_t length = strcspn(name, "=");
    for (const struct rg_flag *flag = rg_known_flags; flag->name; flag++) {
        bool is_negated = flag->negation && string_among_exactly(flag->negation, name, length);
        if (!is_negated && !string_among_exactly(flag->name, name, length))
            continue;
        if (flag->action >= RG_NUMBER)
            return apply_with_value(flags, flag, name[length] ? name + length + 1 : NULL, rest, error);
        return name[length] ? error_set(error, ERROR_INVALID, "--%.*s takes no value", (int)length, name)
                            : apply(flags, flag, is_negated, "", error);
    }
    leave_unserved(flags, "--", name, NULL);
    return true;
}

static bool parse_short(struct rg_flags *flags, const char *letters, char ***rest, struct error *error) {
    for (; *letters; letters++) {
        const struct rg_flag *flag = rg_known_flags;
        while (flag->name && flag->letter != *letters)
            flag++;
        if (!flag->name) {
            leave_unserved(flags, "-", (char[]){*letters, 0}, NULL);
            break;
        }
        if (flag->action >= RG_NUMBER)
            return apply_with_value(flags, flag, letters[1] ? letters + 1 + (letters[1] == '=') : NULL, rest,
                                    error);
        apply(flags, flag, false, "", error);
    }
    return true;
}

static bool parse_arguments(struct rg_flags *flags, char **rest, struct error *error) {
    bool has_flags = true;
    for (const char *argument; !flags->unserved && (argument = *rest++);) {
        if (!has_flags || *argument != '-' || !argument[1])
            string_list_add(&flags->paths, argument);
        else if (string_equal(argument, "--"))
            has_flags = false;
        else if (!(argument[1] == '-' ? parse_long(flags, argument + 2, &rest, error)
                                      : parse_short(flags, argument + 1, &rest, error)))
            return false;
    }
    return true;
}

static void start(struct rg_flags *flags) {
    *flags =
        (struct rg_flags){.context_separator = "--", .match_separator = ":", .context_field_separator = "-"};
    flags->max_count = flags->max_depth = flags->max_filesize = RG_UNSET;
    flags->line_number = flags->column = flags->heading = flags->with_filename = RG_UNSET;
    flags->color = flags->line_buffered = flags->mmap = RG_UNSET;
}

/* Parses anew, with the configuration file's arguments, one on each line, before `arguments`. */
static bool parse_with_configuration(struct rg_flags *flags, const char *path, char **arguments,
                                     struct error *error) {
    struct buffer text = {0};
    if (!file_read_small(path, FILE_FOLLOW_LINKS, &text, &(struct error){0}) && !flags->no_messages)
        fprintf(stderr, "%s: %s (os error %d)\n", path, strerror(errno), errno);
    rg_flags_release(flags);
    start(flags);
    VECTOR(char *) all = {0};
    for (char *rest = arena_copy_text(&flags->arena, buffer_text(&text)), *line;
         (line = strsep(&rest, "\n"));) {
        line += strspn(line, " \t\r");
        for (char *end = line + strlen(line); end > line && isspace((unsigned char)end[-1]);)
            *--end = '\0';
        if (*line && *line != '#')
            vector_push(&all, line);
    }
    do
        vector_push(&all, *arguments);
    while (*arguments++);
    bool done = parse_arguments(flags, all.items, error);
    vector_release(&all);
    buffer_release(&text);
    return done;
}

/* Works out what some flags imply for others. */
static bool settle(struct rg_flags *flags, struct error *error) {
    flags->no_ignore |= flags->unrestricted >= 1;
    flags->hidden |= flags->unrestricted >= 2;
    flags->binary |= flags->unrestricted >= 3;
    flags->no_ignore_dot |= flags->no_ignore;
    flags->no_ignore_vcs |= flags->no_ignore;
    flags->no_ignore_parent |= flags->no_ignore;
    flags->no_ignore_exclude |= flags->no_ignore_vcs;
    flags->no_ignore_global |= flags->no_ignore_vcs;
    if (flags->quiet)
        flags->output = RG_LINES;
    if (flags->context)
        flags->before = flags->after = flags->context;
    if (flags->output == RG_COUNT_MATCHES && flags->invert)
        flags->output = RG_COUNT;
    else if (flags->output == RG_COUNT && flags->only_matching)
        flags->output = RG_COUNT_MATCHES;
    if (flags->path_separator && strlen(flags->path_separator) > 1)
        return error_set(error, ERROR_INVALID, "--path-separator needs exactly one byte, not \"%s\"",
                         flags->path_separator);
    if (flags->patterns.count || flags->files || flags->type_list || flags->help || flags->version)
        return true;
    if (!flags->paths.count)
        return error_set(error, ERROR_INVALID, "rg needs a pattern; see tagseek rg --help");
    vector_push(&flags->patterns,
                (struct rg_item){"regexp", arena_copy_text(&flags->arena, flags->paths.items[0])});
    free(flags->paths.items[0]);
    memmove(flags->paths.items, flags->paths.items + 1, --flags->paths.count * sizeof(char *));
    return true;
}

bool rg_flags_parse(struct rg_flags *flags, char **arguments, struct error *error) {
    start(flags);
    const char *configuration = getenv("RIPGREP_CONFIG_PATH");
    bool done = parse_arguments(flags, arguments, error);
    if (done && configuration && *configuration && !flags->no_config && !flags->unserved)
        done = parse_with_configuration(flags, configuration, arguments, error);
    return done && (flags->unserved || settle(flags, error));
}

void rg_flags_release(struct rg_flags *flags) {
    rg_items *lists[] = {&flags->patterns, &flags->globs, &flags->types, &flags->ignore_files,
                         &flags->colors};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        vector_release(lists[i]);
    string_list_release(&flags->paths);
    arena_release(&flags->arena);
}

void rg_flags_print_help(void) {
    puts("usage: tagseek rg [FLAGS] PATTERN [PATH...]\n\n"
         "Searches as ripgrep does, with the help of the index where there is one.\n"
         "It serves these flags itself, and runs the real ripgrep for any other:\n");
    for (const struct rg_flag *flag = rg_known_flags; flag->name; flag++) {
        printf("  %c%c%c --%s", flag->letter ? '-' : ' ', flag->letter ? flag->letter : ' ',
               flag->letter ? ',' : ' ', flag->name);
        if (flag->choices)
            printf(" {%s}", flag->choices);
        else if (flag->action >= RG_NUMBER)
            printf(" %s", flag->action <= RG_SIZE ? "NUMBER" : "TEXT");
        printf("%s%s\n", flag->negation ? ", --" : "", flag->negation ? flag->negation : "");
    }
    puts("\nExamples:\n"
         "  tagseek rg -n -tc 'kmalloc\\w*\\(' mm  search the C files of one folder\n"
         "  tagseek rg --files --hidden          list the files that would be searched");
}
