/* The table of command-line options, and the parser that splits arguments into a command, options and words.
 */
#pragma once

#include "index/base/error.h"
#include "index/base/strings.h"

#include <stdint.h>

enum option {
    OPTION_ROOT,
    OPTION_INDEX_DIR,
    OPTION_LOG_FILE,
    OPTION_NO_SYNC,
    OPTION_JSON,
    OPTION_LIMIT,
    OPTION_HELP,
    OPTION_VERSION,
    /* The rest belong to a command or two. */
    OPTION_EXPLAIN,
    OPTION_REBUILD,
    OPTION_OPTIMIZE,
    OPTION_EXPORT,
    OPTION_IMPORT,
    OPTION_PRUNE,
    OPTION_DECLARATION,
    OPTION_REVERSE,
    OPTION_ALL,
    OPTION_ORDER,
    OPTION_DOT,
    OPTION_DETACH,
    OPTION_STOP,
    OPTION_IDLE_TIMEOUT,
    OPTION_STDIO,
    OPTION_CLIENT_PROCESS,

    /* The options from here on are grep's, and have ripgrep's names. */
    OPTION_IGNORE_CASE,
    OPTION_SMART_CASE,
    OPTION_CASE_SENSITIVE,
    OPTION_FIXED_STRINGS,
    OPTION_WORD,
    OPTION_FILES_WITH_MATCHES,
    OPTION_COUNT_LINES,
    OPTION_PATTERN,
    OPTION_GLOB,
    OPTION_TYPE,
    OPTION_MAX_COUNT,
    OPTION_AFTER,
    OPTION_BEFORE,
    OPTION_CONTEXT,
    OPTION_VIMGREP,
    OPTION_SEARCH_ZIP,
    /* These ripgrep flags ask for what tagseek always does, so they are accepted and have no effect. */
    OPTION_LINE_NUMBER,
    OPTION_COLUMN,
    OPTION_WITH_FILENAME,
    OPTION_NO_HEADING,
    OPTION_HIDDEN,
    OPTION_COUNT
};

#define OPTION_BIT(option) ((uint64_t)1 << (option))
#define GREP_OPTIONS (OPTION_BIT(OPTION_COUNT) - OPTION_BIT(OPTION_IGNORE_CASE))

enum value { VALUE_NONE, VALUE_TEXT, VALUE_PATTERN, VALUE_NUMBER };

struct option_entry {
    const char *name;
    char letter;
    enum value value;
    const char *placeholder; /* for its value */
    const char *description; /* NULL for one that is only accepted */
};

extern const struct option_entry known_options[OPTION_COUNT];

struct options {
    const char *command;              /* NULL if there is none */
    string_list words;                /* those after it that are not options */
    const char *values[OPTION_COUNT]; /* the last of each: NULL if it was not given; "" if it takes none */
    string_list all_values[OPTION_COUNT];
    int64_t numbers[OPTION_COUNT]; /* for those that take one; -1 if it was not given */
    unsigned places[OPTION_COUNT]; /* higher for one that was given later; 0 if it was not */
};

/* `arguments` ends with NULL. Outside grep, only words that start with "--", and -h and -V, are options: a
 * query may have a term such as -test. Release the options even after a failure. */
bool options_parse(struct options *options, char **arguments, struct error *error);
void options_release(struct options *options);

/* The words from `first` on, joined by spaces, for the caller to free. */
char *options_query(const struct options *options, size_t first);
/* The value of --limit, or else `usual`. */
size_t options_limit(const struct options *options, int64_t usual);
