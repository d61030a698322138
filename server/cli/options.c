#include "server/cli/options.h"

#include "index/base/buffer.h"

const struct option_entry known_options[OPTION_COUNT] = {
    [OPTION_ROOT] = {"--root", 0, VALUE_TEXT, "DIR",
                     "the workspace (default: the one around the current folder)"},
    [OPTION_INDEX_DIR] = {"--index-dir", 0, VALUE_TEXT, "DIR",
                          "where indexes are kept (default: $XDG_CACHE_HOME/tagseek)"},
    [OPTION_LOG_FILE] = {"--log-file", 0, VALUE_TEXT, "FILE",
                         "append a debug log to FILE; - for stderr (default: $TAGSEEK_LOG)"},
    [OPTION_NO_SYNC] = {"--no-sync", 0, VALUE_NONE, "",
                        "use the index as it is, without looking for changes"},
    [OPTION_JSON] = {"--json", 0, VALUE_NONE, "", "print one JSON object a line"},
    [OPTION_LIMIT] = {"--limit", 0, VALUE_NUMBER, "N", "print at most N results; 0 for all"},
    [OPTION_HELP] = {"--help", 'h', VALUE_NONE, "",
                     "list the commands; after a command, show its options and examples"},
    [OPTION_VERSION] = {"--version", 'V', VALUE_NONE, "", "print the version"},
    [OPTION_EXPLAIN] = {"--explain", 0, VALUE_NONE, "",
                        "show the factors of each score, or the plan of a grep"},
    [OPTION_REBUILD] = {"--rebuild", 0, VALUE_NONE, "", "build a new index beside the one in use"},
    [OPTION_OPTIMIZE] = {"--optimize", 0, VALUE_NONE, "", "merge and compact the index"},
    [OPTION_EXPORT] = {"--export", 0, VALUE_TEXT, "FILE",
                       "write the index to a file that another checkout can import"},
    [OPTION_IMPORT] = {"--import", 0, VALUE_TEXT, "FILE",
                       "start from an exported file, or from the old path of a moved workspace"},
    [OPTION_PRUNE] = {"--prune", 0, VALUE_NONE, "", "delete the indexes whose workspace is gone"},
    [OPTION_DECLARATION] = {"--declaration", 0, VALUE_NONE, "", "list declarations in place of definitions"},
    [OPTION_REVERSE] = {"--reverse", 0, VALUE_NONE, "", "list the files that depend on FILE"},
    [OPTION_ALL] = {"--all", 0, VALUE_NONE, "", "follow imports to any distance"},
    [OPTION_ORDER] = {"--order", 0, VALUE_NONE, "", "list FILE and all that it needs, dependencies first"},
    [OPTION_DOT] = {"--dot", 0, VALUE_NONE, "", "print a graph for Graphviz"},
    [OPTION_DETACH] = {"--detach", 0, VALUE_NONE, "", "watch in the background"},
    [OPTION_STOP] = {"--stop", 0, VALUE_NONE, "", "end the watcher of this workspace"},
    [OPTION_IDLE_TIMEOUT] = {"--idle-timeout", 0, VALUE_NUMBER, "SECONDS",
                             "exit when no command has asked for this long; 0 for never"},
    [OPTION_STDIO] = {"--stdio", 0, VALUE_NONE, "", "serve, as editors ask for it: tagseek --stdio"},
    /* VS Code's client adds --clientProcessId. It is ignored, since `initialize` has the same process id. */
    [OPTION_CLIENT_PROCESS] = {"--clientProcessId", 0, VALUE_TEXT, "ID", NULL},
    [OPTION_IGNORE_CASE] = {"--ignore-case", 'i', VALUE_NONE, "", "ignore case"},
    [OPTION_SMART_CASE] = {"--smart-case", 'S', VALUE_NONE, "",
                           "ignore case unless the pattern has a capital"},
    [OPTION_CASE_SENSITIVE] = {"--case-sensitive", 's', VALUE_NONE, "", "match case"},
    [OPTION_FIXED_STRINGS] = {"--fixed-strings", 'F', VALUE_NONE, "", "the pattern is plain text"},
    [OPTION_WORD] = {"--word-regexp", 'w', VALUE_NONE, "", "a match is a whole word"},
    [OPTION_FILES_WITH_MATCHES] = {"--files-with-matches", 'l', VALUE_NONE, "",
                                   "print only the paths of matching files"},
    [OPTION_COUNT_LINES] = {"--count", 'c', VALUE_NONE, "",
                            "print only the number of matching lines in each file"},
    [OPTION_PATTERN] = {"--regexp", 'e', VALUE_PATTERN, "PATTERN", "one of several patterns"},
    [OPTION_GLOB] = {"--glob", 'g', VALUE_TEXT, "GLOB", "only these files; !GLOB leaves files out"},
    [OPTION_TYPE] = {"--type", 't', VALUE_TEXT, "TYPE", "only this language or extension"},
    [OPTION_MAX_COUNT] = {"--max-count", 'm', VALUE_NUMBER, "N", "at most N lines a file"},
    [OPTION_AFTER] = {"--after-context", 'A', VALUE_NUMBER, "N", "N lines after each match"},
    [OPTION_BEFORE] = {"--before-context", 'B', VALUE_NUMBER, "N", "N lines before each match"},
    [OPTION_CONTEXT] = {"--context", 'C', VALUE_NUMBER, "N", "N lines on either side"},
    [OPTION_VIMGREP] = {"--vimgrep", 0, VALUE_NONE, "", "a line for each match"},
    [OPTION_SEARCH_ZIP] = {"--search-zip", 'z', VALUE_NONE, "",
                           "also in archives, and the listings of binaries"},
    [OPTION_LINE_NUMBER] = {"--line-number", 'n', VALUE_NONE, "", NULL},
    [OPTION_COLUMN] = {"--column", 0, VALUE_NONE, "", NULL},
    [OPTION_WITH_FILENAME] = {"--with-filename", 'H', VALUE_NONE, "", NULL},
    [OPTION_NO_HEADING] = {"--no-heading", 0, VALUE_NONE, "", NULL},
    [OPTION_HIDDEN] = {"--hidden", 0, VALUE_NONE, "", NULL},
};

struct parser {
    struct options *options;
    char **arguments; /* at the word that is being read */
    unsigned count;
    struct error *error;
};

/* `attached` is the value that came in the same word, or NULL. */
static bool take(struct parser *parser, enum option option, const char *attached) {
    const char *name = known_options[option].name, *value = attached;
    enum value type = known_options[option].value;
    if (type == VALUE_NONE && attached)
        return error_set(parser->error, ERROR_INVALID, "%s takes no value", name);
    if (!attached)
        value = type == VALUE_NONE ? "" : parser->arguments[1] ? *++parser->arguments : NULL;
    if (!value || (!*value && (type == VALUE_TEXT || type == VALUE_NUMBER)))
        return error_set(parser->error, ERROR_INVALID, "%s needs a value", name);
    if (type == VALUE_NUMBER && (value[strspn(value, "0123456789")] || strlen(value) > 9))
        return error_set(parser->error, ERROR_INVALID, "%s needs a whole number, not \"%s\"", name, value);
    struct options *options = parser->options;
    options->values[option] = value;
    options->numbers[option] = type == VALUE_NUMBER ? strtol(value, NULL, 10) : -1;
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
