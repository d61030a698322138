#include "server/cli/commands.h"

#include "server/cli/terminal.h"

#define ANYWHERE (OPTION_BIT(OPTION_ROOT) | OPTION_BIT(OPTION_INDEX_DIR) | OPTION_BIT(OPTION_LOG_FILE))
#define ON_WORKSPACE (ANYWHERE | OPTION_BIT(OPTION_NO_SYNC) | OPTION_BIT(OPTION_JSON))
#define ON_QUERY (ON_WORKSPACE | OPTION_BIT(OPTION_LIMIT))

const struct command_entry known_commands[] = {
    {"find",
     "QUERY",
     "list the symbols, files and lines that match any text, best first",
     command_find,
     WORDS_QUERY,
     ON_QUERY,
     {{"find mutex_lock", "a symbol"},
      {"find ext4/inode.c:120", "a file, or a place in it"},
      {"find unable to mount root fs lang:c", "a message, typed or pasted"}}},
    {"symbols",
     "QUERY",
     "list the symbols that match, best first",
     command_symbols,
     WORDS_QUERY,
     ON_QUERY | OPTION_BIT(OPTION_EXPLAIN),
     {{"symbols tcpv4con", "an abbreviation of tcp_v4_connect"},
      {"symbols Parser::next", "a member of a class"},
      {"symbols struct page path:include/", "a struct, in one folder"},
      {"symbols open --limit 3 --explain", "the three best, and the signals of their scores"}}},
    {"search",
     "QUERY",
     "list the files that match, best first, with their best lines",
     command_search,
     WORDS_QUERY,
     ON_QUERY | OPTION_BIT(OPTION_EXPLAIN),
     {{"search '\"out of memory\" lang:c -path:drivers/'", "a phrase, in C files outside drivers/"},
      {"search function:connect timeout", "files that define connect and mention timeout"},
      {"search 'mutex_lock -mutex_unlock'", "one word without another"}}},
    {"grep",
     "PATTERN [PATH...]",
     "print the lines that match a regular expression, as ripgrep does",
     command_grep,
     WORDS_OWN,
     ON_QUERY | OPTION_BIT(OPTION_EXPLAIN) | GREP_OPTIONS,
     {{"grep -w 'kmalloc_\\w+' mm/", "whole words, in one folder"},
      {"grep -F -C2 -t py 'items[0]'", "plain text with context, in Python files"}}},
    {"rg",
     "[FLAGS] PATTERN [PATH...]",
     "be ripgrep, with its flags and output, and faster where there is an index",
     NULL,
     WORDS_OWN,
     0,
     {{"rg -n -tc 'kmalloc\\w*\\(' mm", "search the C files of one folder"},
      {"rg --files --hidden", "list the files that would be searched"}}},
    {"def",
     "NAME",
     "list the definitions of a name, or of the name at FILE:LINE:COLUMN",
     command_def,
     WORDS_QUERY,
     ON_QUERY | OPTION_BIT(OPTION_DECLARATION),
     {{"def Parser::next", "by name"},
      {"def src/main.c:17:5", "of the name at this place, as in an editor"}}},
    {"refs",
     "NAME",
     "list the references to a name, or to the name at FILE:LINE:COLUMN",
     command_refs,
     WORDS_QUERY,
     ON_QUERY,
     {{"refs parse_header", "every use in code"},
      {"refs src/main.c:17:5 --json", "of the name at this place, with the role of each"}}},
    {"deps",
     "[FILE]",
     "list the files that FILE includes or imports",
     command_deps,
     WORDS_OWN,
     ON_WORKSPACE | OPTION_BIT(OPTION_REVERSE) | OPTION_BIT(OPTION_ALL) | OPTION_BIT(OPTION_ORDER) |
         OPTION_BIT(OPTION_DOT),
     {{"deps src/a.h --reverse --all", "every file that depends on a header"},
      {"deps --dot | dot -Tsvg", "a picture of the whole workspace"}}},
    {"saved",
     "add NAME QUERY | list | show NAME | remove NAME",
     "keep a search, and see how its results change",
     command_saved,
     WORDS_OWN,
     ON_WORKSPACE,
     {{"saved add todo 'in:comment fixme'", "keep a search"},
      {"saved show todo", "its files now, and each change to them"}}},
    {"picks",
     "list | clear",
     "list or forget the places that you have gone to, which rank higher",
     command_picks,
     WORDS_OWN,
     ANYWHERE | OPTION_BIT(OPTION_JSON),
     {{"picks list", "each with its weight"}, {"picks clear", "forget those of this workspace"}}},
    {"index",
     "",
     "bring the index up to date",
     command_index,
     WORDS_NONE,
     ON_WORKSPACE | OPTION_BIT(OPTION_REBUILD) | OPTION_BIT(OPTION_OPTIMIZE) | OPTION_BIT(OPTION_EXPORT) |
         OPTION_BIT(OPTION_IMPORT),
     {{"index --export team.index", "write the index for other checkouts"},
      {"index --import team.index", "start from that file, and analyze only what differs"}}},
    {"indexes",
     "",
     "list the indexes of all workspaces",
     command_indexes,
     WORDS_NONE,
     ANYWHERE | OPTION_BIT(OPTION_JSON) | OPTION_BIT(OPTION_PRUNE),
     {{"indexes --prune", "free the space of deleted workspaces"}}},
    {"status",
     "",
     "describe the index, and list the files that were skipped",
     command_status,
     WORDS_NONE,
     ON_WORKSPACE,
     {{"status --no-sync", "without updating the index first"}}},
    {"why",
     "PATH...",
     "say why a file is or is not in the index",
     command_why,
     WORDS_OWN,
     ON_WORKSPACE,
     {{"why build/config.h", "the rule that ignores it; or its language, encoding and analyzer"}}},
    {"doctor",
     "",
     "check ctags, the settings and the index",
     command_doctor,
     WORDS_NONE,
     ON_WORKSPACE,
     {{"doctor --log-file -", "with the debug log, for a bug report"}}},
    {"watch",
     "",
     "keep the index up to date, so that commands need not look for changes",
     NULL,
     WORDS_NONE,
     ANYWHERE | OPTION_BIT(OPTION_DETACH) | OPTION_BIT(OPTION_STOP) | OPTION_BIT(OPTION_IDLE_TIMEOUT),
     {{"watch --detach --idle-timeout 600", "in the background, until ten minutes pass without a command"},
      {"watch --stop", "end it now"}}},
    {"mcp",
     "",
     "speak the Model Context Protocol on stdin and stdout, for coding agents",
     NULL,
     WORDS_NONE,
     ANYWHERE,
     {{"mcp --root .", "let an agent search this folder, and nothing outside it"}}},
    {"serve",
     "",
     "speak the Language Server Protocol on stdin and stdout",
     NULL,
     WORDS_NONE,
     ANYWHERE | OPTION_BIT(OPTION_STDIO) | OPTION_BIT(OPTION_CLIENT_PROCESS),
     {{"serve --log-file tagseek.log", "log each request with its time"}}},
    {"generate",
     "man | bash | zsh | fish",
     "print the manual page, or completions for a shell",
     NULL,
     WORDS_OWN,
     0,
     {{"generate man | man -l -", "read the manual page"}}},
    {0},
};

bool command_accepts(const struct command_entry *entry, const struct options *options, struct error *error) {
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

const struct command_entry *command_named(const char *name, struct error *error) {
    for (const struct command_entry *entry = known_commands; entry->name; entry++)
        if (string_equal(entry->name, name))
            return entry;
    error_format(error, ERROR_INVALID, "unknown command \"%s\"; see tagseek --help", name);
    return NULL;
}

static enum exit_status run_in_session(const struct command_entry *entry, const struct options *options,
                                       struct error *error) {
    struct session session;
    enum exit_status status =
        session_open(&session, options, error) ? entry->run(&session, error) : EXIT_ERROR;
    if (status == EXIT_ERROR && error->code == ERROR_DAMAGED && session_await_rebuild(&session, error)) {
        error->code = ERROR_NONE;
        if (terminal_has_printed())
            error_format(error, ERROR_FAILED, "what was printed is not whole: run the command again");
        else
            status = entry->run(&session, error);
    }
    session_close(&session);
    return status;
}

enum exit_status command_run(const struct command_entry *entry, const struct options *options,
                             struct error *error) {
    char *first_folder = session_index_folder(options, &(struct error){0});
    enum exit_status status = run_in_session(entry, options, error);
    /* If the index has filled its disk, a temporary folder may stand in from now on. */
    char *next_folder = status == EXIT_ERROR && error->is_out_of_space && !terminal_has_printed()
                            ? session_index_folder(options, &(struct error){0})
                            : NULL;
    if (next_folder && !string_equal(next_folder, first_folder)) {
        *error = (struct error){0};
        status = run_in_session(entry, options, error);
    }
    free(next_folder);
    free(first_folder);
    return status;
}
