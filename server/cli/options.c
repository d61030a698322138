#include "server/cli/options.h"

#include "index/base/buffer.h"

enum value { VALUE_NONE, VALUE_TEXT, VALUE_PATTERN, VALUE_NUMBER };

static const struct {
    const char *name;
    char letter;
    enum value value;
} known_options[OPTION_COUNT] = {
    [OPTION_ROOT] = {"--root", 0, VALUE_TEXT},
    [OPTION_INDEX_DIR] = {"--index-dir", 0, VALUE_TEXT},
    [OPTION_NO_SYNC] = {"--no-sync", 0, VALUE_NONE},
    [OPTION_JSON] = {"--json", 0, VALUE_NONE},
    [OPTION_LIMIT] = {"--limit", 0, VALUE_NUMBER},
    [OPTION_EXPLAIN] = {"--explain", 0, VALUE_NONE},
    [OPTION_REBUILD] = {"--rebuild", 0, VALUE_NONE},
    [OPTION_OPTIMIZE] = {"--optimize", 0, VALUE_NONE},
    [OPTION_EXPORT] = {"--export", 0, VALUE_TEXT},
    [OPTION_IMPORT] = {"--import", 0, VALUE_TEXT},
    [OPTION_PRUNE] = {"--prune", 0, VALUE_NONE},
    [OPTION_DECLARATION] = {"--declaration", 0, VALUE_NONE},
    [OPTION_REVERSE] = {"--reverse", 0, VALUE_NONE},
    [OPTION_ALL] = {"--all", 0, VALUE_NONE},
    [OPTION_ORDER] = {"--order", 0, VALUE_NONE},
    [OPTION_DOT] = {"--dot", 0, VALUE_NONE},
    [OPTION_STDIO] = {"--stdio", 0, VALUE_NONE},
    /* VS Code's client adds this. `initialize` has the same number. */
    [OPTION_CLIENT_PROCESS] = {"--clientProcessId", 0, VALUE_TEXT},
    [OPTION_HELP] = {"--help", 'h', VALUE_NONE},
    [OPTION_VERSION] = {"--version", 'V', VALUE_NONE},
    [OPTION_IGNORE_CASE] = {"--ignore-case", 'i', VALUE_NONE},
    [OPTION_SMART_CASE] = {"--smart-case", 'S', VALUE_NONE},
    [OPTION_CASE_SENSITIVE] = {"--case-sensitive", 's', VALUE_NONE},
    [OPTION_FIXED_STRINGS] = {"--fixed-strings", 'F', VALUE_NONE},
    [OPTION_WORD] = {"--word-regexp", 'w', VALUE_NONE},
    [OPTION_FILES_WITH_MATCHES] = {"--files-with-matches", 'l', VALUE_NONE},
    [OPTION_COUNT_LINES] = {"--count", 'c', VALUE_NONE},
    [OPTION_PATTERN] = {"--regexp", 'e', VALUE_PATTERN},
    [OPTION_GLOB] = {"--glob", 'g', VALUE_TEXT},
    [OPTION_TYPE] = {"--type", 't', VALUE_TEXT},
    [OPTION_MAX_COUNT] = {"--max-count", 'm', VALUE_NUMBER},
    [OPTION_AFTER] = {"--after-context", 'A', VALUE_NUMBER},
    [OPTION_BEFORE] = {"--before-context", 'B', VALUE_NUMBER},
    [OPTION_CONTEXT] = {"--context", 'C', VALUE_NUMBER},
    [OPTION_VIMGREP] = {"--vimgrep", 0, VALUE_NONE},
    [OPTION_SEARCH_ZIP] = {"--search-zip", 'z', VALUE_NONE},
    [OPTION_LINE_NUMBER] = {"--line-number", 'n', VALUE_NONE},
    [OPTION_COLUMN] = {"--column", 0, VALUE_NONE},
    [OPTION_WITH_FILENAME] = {"--with-filename", 'H', VALUE_NONE},
    [OPTION_NO_HEADING] = {"--no-heading", 0, VALUE_NONE},
    [OPTION_HIDDEN] = {"--hidden", 0, VALUE_NONE},
};

const char *option_name(enum option option) {
    return known_options[option].name;
}

struct parser {
    struct options *options;
    char **arguments; /* at the word that is being read */
    unsigned count;
    struct error *error;
};

/* `attached` is the value that came in the same word, or NULL. */
static bool take(struct parser *parser, enum option option, const char *attached) {
    const char *name = known_options[option].name, *value = attached;
    enum value sort = known_options[option].value;
    if (sort == VALUE_NONE && attached)
        return error_set(parser->error, ERROR_INVALID, "%s takes no value", name);
    if (!attached)
        value = sort == VALUE_NONE ? "" : parser->arguments[1] ? *++parser->arguments : NULL;
    if (!value || (!*value && (sort == VALUE_TEXT || sort == VALUE_NUMBER)))
        return error_set(parser->error, ERROR_INVALID, "%s needs a value", name);
    if (sort == VALUE_NUMBER && (value[strspn(value, "0123456789")] || strlen(value) > 9))
        return error_set(parser->error, ERROR_INVALID, "%s needs a whole number, not \"%s\"", name, value);
    struct options *options = parser->options;
    options->values[option] = value;
    options->numbers[option] = sort == VALUE_NUMBER ? strtol(value, NULL, 10) : -1;
    options->places[option] = ++parser->count;
    string_list_add(&options->all_values[option], value);
    return true;
}

static bool parse_long(struct parser *parser, const char *word) {
    size_t length = strcspn(word, "=");
    for (enum option option = 0; option < OPTION_COUNT; option++)
        if (strlen(known_options[option].name) == length &&
            strncmp(word, known_options[option].name, length) == 0)
            return take(parser, option, word[length] ? word + length + 1 : NULL);
    return error_set(parser->error, ERROR_INVALID, "unknown option %s", word);
}

/* As in -inA3: letters, of which the last may have a value. */
static bool parse_letters(struct parser *parser, const char *letters) {
    for (; *letters; letters++) {
        enum option option = 0;
        while (option < OPTION_COUNT && known_options[option].letter != *letters)
            option++;
        if (option == OPTION_COUNT)
            return error_set(parser->error, ERROR_INVALID,
                             "unknown option -%c (-e takes a pattern that starts with a dash)", *letters);
        if (known_options[option].value != VALUE_NONE)
            return take(parser, option, letters[1] ? letters + 1 + (letters[1] == '=') : NULL);
        take(parser, option, NULL);
    }
    return true;
}

bool options_parse(struct options *options, char **arguments, struct error *error) {
    *options = (struct options){0};
    for (enum option option = 0; option < OPTION_COUNT; option++)
        options->numbers[option] = -1;
    struct parser parser = {options, arguments, 0, error};
    bool done = true, only_words = false;
    for (; done && *parser.arguments; parser.arguments++) {
        const char *word = *parser.arguments;
        bool has_letters = string_equal(word, "-h") || string_equal(word, "-V") ||
                           (*word == '-' && word[1] && string_equal(options->command, "grep"));
        if (!only_words && string_equal(word, "--"))
            only_words = true;
        else if (!only_words && string_starts_with(word, "--"))
            done = parse_long(&parser, word);
        else if (!only_words && has_letters)
            done = parse_letters(&parser, word + 1);
        else if (!options->command)
            options->command = word;
        else
            string_list_add(&options->words, word);
    }
    return done;
}

void options_release(struct options *options) {
    string_list_release(&options->words);
    for (enum option option = 0; option < OPTION_COUNT; option++)
        string_list_release(&options->all_values[option]);
}

char *options_query(const struct options *options, size_t first) {
    struct buffer query = {0};
    for (size_t i = first; i < options->words.count; i++)
        buffer_format(&query, "%s%s", i > first ? " " : "", options->words.items[i]);
    return buffer_detach(&query);
}

size_t options_limit(const struct options *options, int64_t usual) {
    return (size_t)(options->numbers[OPTION_LIMIT] < 0 ? usual : options->numbers[OPTION_LIMIT]);
}
