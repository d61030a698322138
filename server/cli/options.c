#include "server/cli/options.h"

#include "index/base/buffer.h"

static const struct {
    const char *name;
    bool takes_value;
} known_options[OPTION_COUNT] = {
    [OPTION_ROOT] = {"--root", true},
    [OPTION_INDEX_DIR] = {"--index-dir", true},
    [OPTION_NO_SYNC] = {"--no-sync", false},
    [OPTION_JSON] = {"--json", false},
    [OPTION_LIMIT] = {"--limit", true},
    [OPTION_EXPLAIN] = {"--explain", false},
    [OPTION_REBUILD] = {"--rebuild", false},
    [OPTION_OPTIMIZE] = {"--optimize", false},
    [OPTION_STDIO] = {"--stdio", false},
    /* VS Code's client adds this. `initialize` has the same number. */
    [OPTION_CLIENT_PROCESS] = {"--clientProcessId", true},
    [OPTION_HELP] = {"--help", false},
    [OPTION_VERSION] = {"--version", false},
};

const char *option_name(enum option option) {
    return known_options[option].name;
}

/* Moves `*arguments` on if the value is the next word. */
static bool parse_option(struct options *options, const char *word, char ***arguments, struct error *error) {
    size_t length = strcspn(word, "=");
    for (enum option option = 0; option < OPTION_COUNT; option++) {
        const char *name = known_options[option].name;
        if (strlen(name) != length || strncmp(word, name, length) != 0)
            continue;
        if (!known_options[option].takes_value) {
            options->values[option] = "";
            return !word[length] || error_set(error, ERROR_INVALID, "%s takes no value", name);
        }
        options->values[option] = word[length] ? word + length + 1 : (*arguments)[1] ? *++*arguments : "";
        return *options->values[option] || error_set(error, ERROR_INVALID, "%s needs a value", name);
    }
    return error_set(error, ERROR_INVALID, "unknown option %s", word);
}

static bool parse_limit(struct options *options, struct error *error) {
    const char *text = options->values[OPTION_LIMIT];
    if (text && (text[strspn(text, "0123456789")] || strlen(text) > 9))
        return error_set(error, ERROR_INVALID, "--limit needs a whole number, or 0 for all, not \"%s\"",
                         text);
    options->limit = text ? strtol(text, NULL, 10) : -1;
    return true;
}

bool options_parse(struct options *options, char **arguments, struct error *error) {
    *options = (struct options){0};
    struct buffer query = {0};
    bool done = true, only_words = false;
    for (; done && *arguments; arguments++) {
        const char *word = *arguments;
        if (!only_words)
            word = string_equal(word, "-h") ? "--help" : string_equal(word, "-V") ? "--version" : word;
        if (!only_words && string_equal(word, "--"))
            only_words = true;
        else if (!only_words && string_starts_with(word, "--"))
            done = parse_option(options, word, &arguments, error);
        else if (!options->command)
            options->command = word;
        else
            buffer_format(&query, "%s%s", buffer_reserve(&query, 0) == query.data ? "" : " ", word);
    }
    options->query = query.data;
    return done && parse_limit(options, error);
}
