#include "server/cli/commands.h"
#include "server/cli/terminal.h"
#include "server/lsp/server.h"
#include "server/version.h"

#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <unistd.h>

static const char usage[] =
    "usage: tagseek COMMAND [OPTION...]\n"
    "\n"
    "Finds any symbol or text in a workspace of any language, as fast as you type.\n"
    "\n"
    "Commands:\n"
    "  serve, --stdio     speak the Language Server Protocol on stdin and stdout\n"
    "  symbols QUERY      list the symbols that match, best first\n"
    "  search QUERY       list the files that match, best first, with their best lines\n"
    "    --explain          show the factors of each score\n"
    "  grep PATTERN [PATH...]\n"
    "                     print the lines that match a regular expression, as ripgrep does\n"
    "    -i -S -s           ignore case; unless the pattern has capitals; mind case\n"
    "    -F -w -e PATTERN   the pattern is plain text; it is a whole word; one of several\n"
    "    -g GLOB -t TYPE    only these files; !GLOB leaves files out\n"
    "    -l -c -m N         only paths; only counts; at most N lines a file\n"
    "    -A N -B N -C N     lines of context after, before, or both\n"
    "    -z                 also in archives, and the listings of binaries\n"
    "    --vimgrep          a line for each match\n"
    "    --explain          show the plan and the numbers of candidates\n"
    "  def NAME           list the definitions of a name, or of the one at FILE:LINE:COLUMN\n"
    "    --declaration      its declarations\n"
    "  refs NAME          list the places in code that have it; also for FILE:LINE:COLUMN\n"
    "  deps [FILE]        list the files that it includes or imports\n"
    "    --reverse          those that depend on it\n"
    "    --all              at any distance\n"
    "    --order            all of them and the file, dependencies first\n"
    "    --dot              as a graph for Graphviz\n"
    "  saved add NAME QUERY | list | show NAME | remove NAME\n"
    "                     keep a search, and see how its results change\n"
    "  index              bring the index up to date\n"
    "    --rebuild          build it afresh, beside the one in use\n"
    "    --optimize         make it as small and as fast as it can be\n"
    "    --export FILE      write it to a file that another checkout can import\n"
    "    --import FILE      start from such a file, or from the path that the workspace was moved from\n"
    "  indexes            list the indexes of all workspaces\n"
    "    --prune            delete those whose workspace is gone\n"
    "  status             describe the index, and list the files that were skipped\n"
    "  doctor             check ctags, the settings and the index\n"
    "\n"
    "Options:\n"
    "  --root DIR         the workspace (default: the one around the current folder)\n"
    "  --index-dir DIR    where indexes are kept (default: $XDG_CACHE_HOME/tagseek)\n"
    "  --no-sync          use the index as it is, without looking for changes\n"
    "  --json             print one JSON object a line\n"
    "  --limit N          print at most N results; 0 for all\n"
    "  -h, --help         print this\n"
    "  -V, --version      print the version\n"
    "\n"
    "Examples:\n"
    "  tagseek symbols tcpv4con\n"
    "  tagseek search 'function:connect \"out of memory\" lang:c -path:drivers/'\n"
    "\n"
    "The exit status is 0 if something was found, 1 if not, and 2 after an error.\n";

#define ANYWHERE (OPTION_BIT(OPTION_ROOT) | OPTION_BIT(OPTION_INDEX_DIR))
#define ON_WORKSPACE (ANYWHERE | OPTION_BIT(OPTION_NO_SYNC) | OPTION_BIT(OPTION_JSON))
#define ON_QUERY (ON_WORKSPACE | OPTION_BIT(OPTION_LIMIT))

enum words { WORDS_NONE, WORDS_QUERY, WORDS_OWN };

static const struct command_entry {
    const char *name;
    command *run; /* NULL for the server */
    enum words words;
    uint64_t options;
} commands[] = {
    {"serve", NULL, WORDS_NONE, ANYWHERE | OPTION_BIT(OPTION_STDIO) | OPTION_BIT(OPTION_CLIENT_PROCESS)},
    {"symbols", command_symbols, WORDS_QUERY, ON_QUERY},
    {"search", command_search, WORDS_QUERY, ON_QUERY | OPTION_BIT(OPTION_EXPLAIN)},
    {"grep", command_grep, WORDS_OWN, ON_QUERY | OPTION_BIT(OPTION_EXPLAIN) | GREP_OPTIONS},
    {"def", command_def, WORDS_QUERY, ON_QUERY | OPTION_BIT(OPTION_DECLARATION)},
    {"refs", command_refs, WORDS_QUERY, ON_QUERY},
    {"deps", command_deps, WORDS_OWN,
     ON_WORKSPACE | OPTION_BIT(OPTION_REVERSE) | OPTION_BIT(OPTION_ALL) | OPTION_BIT(OPTION_ORDER) |
         OPTION_BIT(OPTION_DOT)},
    {"saved", command_saved, WORDS_OWN, ON_WORKSPACE},
    {"index", command_index, WORDS_NONE,
     ON_WORKSPACE | OPTION_BIT(OPTION_REBUILD) | OPTION_BIT(OPTION_OPTIMIZE) | OPTION_BIT(OPTION_EXPORT) |
         OPTION_BIT(OPTION_IMPORT)},
    {"indexes", command_indexes, WORDS_NONE, ANYWHERE | OPTION_BIT(OPTION_JSON) | OPTION_BIT(OPTION_PRUNE)},
    {"status", command_status, WORDS_NONE, ON_WORKSPACE},
    {"doctor", command_doctor, WORDS_NONE, ON_WORKSPACE},
};

static bool suits(const struct command_entry *entry, const struct options *options, struct error *error) {
    for (enum option option = 0; option < OPTION_COUNT; option++)
        if (options->values[option] && !(entry->options & OPTION_BIT(option)))
            return error_set(error, ERROR_INVALID, "%s does not take %s", entry->name, option_name(option));
    if (entry->words == WORDS_QUERY && !options->words.count)
        return error_set(error, ERROR_INVALID, "%s needs a query", entry->name);
    return entry->words != WORDS_NONE || !options->words.count ||
           error_set(error, ERROR_INVALID,
                     "%s takes no argument, but got \"%s\" (a workspace is named with --root)", entry->name,
                     options->words.items[0]);
}

static enum exit_status serve(const struct options *options, struct error *error) {
    const char *given = options->values[OPTION_ROOT];
    char *root = given ? realpath(given, NULL) : NULL, *index_folder = NULL;
    if (given && !root)
        error_format_system(error, "use the folder", given);
    else
        index_folder = session_index_folder(options, error);
    char *data_folder = session_data_folder();
    int status = index_folder ? server_run(index_folder, data_folder, root) : EXIT_ERROR;
    free(data_folder);
    free(index_folder);
    free(root);
    return (enum exit_status)status;
}

static enum exit_status run_entry(const struct command_entry *entry, const struct options *options,
                                  struct error *error) {
    if (!suits(entry, options, error))
        return EXIT_ERROR;
    if (!entry->run)
        return serve(options, error);
    struct session session;
    enum exit_status status =
        session_open(&session, options, error) ? entry->run(&session, error) : EXIT_ERROR;
    if (status == EXIT_ERROR && error->code == ERROR_DAMAGED && session_mend(&session, error)) {
        error_format(error, ERROR_FAILED, "what was printed is not whole: run the command again");
        status =
            terminal_has_printed() ? EXIT_ERROR : (error->code = ERROR_NONE, entry->run(&session, error));
    }
    session_close(&session);
    return status;
}

static enum exit_status run(const struct options *options, struct error *error) {
    if (options->values[OPTION_HELP] || options->values[OPTION_VERSION]) {
        fputs(options->values[OPTION_HELP] ? usage : "tagseek " TAGSEEK_VERSION "\n", stdout);
        return EXIT_FOUND;
    }
    const char *name = options->command ? options->command : options->values[OPTION_STDIO] ? "serve" : NULL;
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (string_equal(commands[i].name, name))
            return run_entry(&commands[i], options, error);
    if (name)
        error_format(error, ERROR_INVALID, "unknown command \"%s\"; see tagseek --help", name);
    else
        fputs(usage, stderr);
    return EXIT_ERROR;
}

static void prepare_process(void) {
    /* Were a standard descriptor closed, the next file opened would take its place. */
    for (int descriptor; (descriptor = open("/dev/null", O_RDWR)) >= 0;) {
        if (descriptor > STDERR_FILENO) {
            close(descriptor);
            break;
        }
    }
    /* A limit on the size of files is then a failure like any other. */
    signal(SIGXFSZ, SIG_IGN);
#ifdef __GLIBC__
    /* Fixed thresholds: glibc's sliding ones leave what indexing used in each thread's heap for good. */
    mallopt(M_MMAP_THRESHOLD, 4 * 1024 * 1024);
    mallopt(M_TRIM_THRESHOLD, 4 * 1024 * 1024);
#endif
}

int main(int count, char **arguments) {
    prepare_process();
    struct options options;
    struct error error = {0};
    enum exit_status status =
        options_parse(&options, arguments + (count > 0), &error) ? run(&options, &error) : EXIT_ERROR;
    if (status != EXIT_ERROR && (fflush(stdout) != 0 || ferror(stdout))) {
        error_format_system(&error, "write to", "standard output");
        status = EXIT_ERROR;
    }
    if (status == EXIT_ERROR && error.code)
        terminal_complain(error.message);
    options_release(&options);
    return (int)status;
}
