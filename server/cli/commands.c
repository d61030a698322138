#include "server/cli/commands.h"

#include "server/cli/terminal.h"

#define ANYWHERE (OPTION_BIT(OPTION_ROOT) | OPTION_BIT(OPTION_INDEX_DIR))
#define ON_WORKSPACE (ANYWHERE | OPTION_BIT(OPTION_NO_SYNC) | OPTION_BIT(OPTION_JSON))
#define ON_QUERY (ON_WORKSPACE | OPTION_BIT(OPTION_LIMIT))

const struct command_entry known_commands[] = {
    {"symbols", "QUERY", "list the symbols that match, best first", command_symbols, WORDS_QUERY, ON_QUERY},
    {"search", "QUERY", "list the files that match, best first, with their best lines", command_search,
     WORDS_QUERY, ON_QUERY | OPTION_BIT(OPTION_EXPLAIN)},
    {"grep", "PATTERN [PATH...]", "print the lines that match a regular expression, as ripgrep does",
     command_grep, WORDS_OWN, ON_QUERY | OPTION_BIT(OPTION_EXPLAIN) | GREP_OPTIONS},
    {"def", "NAME", "list the definitions of a name, or of the one at FILE:LINE:COLUMN", command_def,
     WORDS_QUERY, ON_QUERY | OPTION_BIT(OPTION_DECLARATION)},
    {"refs", "NAME", "list the places in code that have it; also for FILE:LINE:COLUMN", command_refs,
     WORDS_QUERY, ON_QUERY},
    {"deps", "[FILE]", "list the files that it includes or imports", command_deps, WORDS_OWN,
     ON_WORKSPACE | OPTION_BIT(OPTION_REVERSE) | OPTION_BIT(OPTION_ALL) | OPTION_BIT(OPTION_ORDER) |
         OPTION_BIT(OPTION_DOT)},
    {"saved", "add NAME QUERY | list | show NAME | remove NAME",
     "keep a search, and see how its results change", command_saved, WORDS_OWN, ON_WORKSPACE},
    {"index", "", "bring the index up to date", command_index, WORDS_NONE,
     ON_WORKSPACE | OPTION_BIT(OPTION_REBUILD) | OPTION_BIT(OPTION_OPTIMIZE) | OPTION_BIT(OPTION_EXPORT) |
         OPTION_BIT(OPTION_IMPORT)},
    {"indexes", "", "list the indexes of all workspaces", command_indexes, WORDS_NONE,
     ANYWHERE | OPTION_BIT(OPTION_JSON) | OPTION_BIT(OPTION_PRUNE)},
    {"status", "", "describe the index, and list the files that were skipped", command_status, WORDS_NONE,
     ON_WORKSPACE},
    {"doctor", "", "check ctags, the settings and the index", command_doctor, WORDS_NONE, ON_WORKSPACE},
    {"serve", "", "speak the Language Server Protocol on stdin and stdout", NULL, WORDS_NONE,
     ANYWHERE | OPTION_BIT(OPTION_STDIO) | OPTION_BIT(OPTION_CLIENT_PROCESS)},
    {"generate", "man | bash | zsh | fish", "print the manual page, or completions for a shell", NULL,
     WORDS_OWN, 0},
    {0},
};

static bool suits(const struct command_entry *entry, const struct options *options, struct error *error) {
    for (enum option option = 0; option < OPTION_COUNT; option++)
        if (options->values[option] && !(entry->options & OPTION_BIT(option)))
            return error_set(error, ERROR_INVALID, "%s does not take %s", entry->name,
                             known_options[option].name);
    if (entry->words == WORDS_QUERY && !options->words.count)
        return error_set(error, ERROR_INVALID, "%s needs a query", entry->name);
    return entry->words != WORDS_NONE || !options->words.count ||
           error_set(error, ERROR_INVALID,
                     "%s takes no argument, but got \"%s\" (a workspace is named with --root)", entry->name,
                     options->words.items[0]);
}

const struct command_entry *command_choose(const char *name, const struct options *options,
                                           struct error *error) {
    for (const struct command_entry *entry = known_commands; entry->name; entry++)
        if (string_equal(entry->name, name))
            return suits(entry, options, error) ? entry : NULL;
    error_format(error, ERROR_INVALID, "unknown command \"%s\"; see tagseek --help", name);
    return NULL;
}

enum exit_status command_run(const struct command_entry *entry, const struct options *options,
                             struct error *error) {
    struct session session;
    enum exit_status status =
        session_open(&session, options, error) ? entry->run(&session, error) : EXIT_ERROR;
    if (status == EXIT_ERROR && error->code == ERROR_DAMAGED && session_mend(&session, error)) {
        error->code = ERROR_NONE;
        if (terminal_has_printed())
            error_format(error, ERROR_FAILED, "what was printed is not whole: run the command again");
        else
            status = entry->run(&session, error);
    }
    session_close(&session);
    return status;
}
