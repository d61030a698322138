/* The program's entry point: parses the command line, and runs a command or the language server. */
#include "index/base/os/log.h"
#include "index/base/os/path.h"
#include "server/cli/help.h"
#include "server/cli/terminal.h"
#include "server/cli/watch.h"
#include "server/lsp/serve.h"
#include "server/mcp/serve.h"
#include "server/rg/ripgrep.h"
#include "server/version.h"

#include <fcntl.h>
#include <inttypes.h>
#include <malloc.h>
#include <signal.h>
#include <unistd.h>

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

/* Runs watch or mcp. They find their workspace as other commands do, but open it on an event loop. */
static enum exit_status host(const struct options *options, struct error *error) {
    struct session session;
    enum exit_status status = EXIT_ERROR;
    char *data_folder = session_data_folder();
    if (session_open(&session, options, error)) {
        struct host_paths paths = {session.index_folder, data_folder, session.root};
        session_close_engine(&session);
        if (string_equal(options->command, "watch"))
            status = command_watch(options, &paths, &session.settings, error);
        else if (mcp_serve(&paths, terminal_warn, error))
            status = EXIT_FOUND;
    }
    session_close(&session);
    free(data_folder);
    return status;
}

static enum exit_status generate(const struct options *options, struct error *error) {
    static const struct {
        const char *name;
        void (*print)(void);
    } formats[] = {{"man", help_print_manual},
                   {"bash", help_print_bash},
                   {"zsh", help_print_zsh},
                   {"fish", help_print_fish}};
    for (size_t i = 0; options->words.count == 1 && i < COUNT_OF(formats); i++) {
        if (string_equal(formats[i].name, options->words.items[0])) {
            formats[i].print();
            return EXIT_FOUND;
        }
    }
    error_format(error, ERROR_INVALID, "generate needs one of man, bash, zsh and fish");
    return EXIT_ERROR;
}

/* A bad --log-file is an error. A bad TAGSEEK_LOG is only a warning, lest it keep an editor's server from
 * starting. */
static bool open_log(const struct options *options, struct error *error) {
    const char *inherited = getenv("TAGSEEK_LOG");
    struct error warning;
    if (options->values[OPTION_LOG_FILE])
        return log_open(options->values[OPTION_LOG_FILE], error);
    if (inherited && *inherited && !log_open(inherited, &warning))
        terminal_warn(warning.message);
    return true;
}

static enum exit_status run(const struct options *options, struct error *error) {
    const char *name = options->command ? options->command : options->values[OPTION_STDIO] ? "serve" : NULL;
    if (options->values[OPTION_VERSION] && !options->values[OPTION_HELP]) {
        puts("tagseek " TAGSEEK_VERSION);
        return EXIT_FOUND;
    }
    if (!name) {
        help_print_usage(options->values[OPTION_HELP] ? stdout : stderr);
        return options->values[OPTION_HELP] ? EXIT_FOUND : EXIT_ERROR;
    }
    const struct command_entry *entry = command_named(name, error);
    if (string_equal(name, "rg")) {
        error_format(error, ERROR_INVALID, "rg takes only ripgrep's flags, after its name");
        return EXIT_ERROR;
    }
    if (entry && options->values[OPTION_HELP]) {
        help_print_command(entry);
        return EXIT_FOUND;
    }
    if (!entry || !command_accepts(entry, options, error) || !open_log(options, error))
        return EXIT_ERROR;
    char *words = options_query(options, 0);
    int64_t began = clock_now();
    log_debug("command: tagseek " TAGSEEK_VERSION " %s %s", name, words);
    enum exit_status status = entry->run                       ? command_run(entry, options, error)
                              : string_equal(name, "serve")    ? serve(options, error)
                              : string_equal(name, "generate") ? generate(options, error)
                                                               : host(options, error);
    log_debug("exit: status %d after %" PRId64 " ms", status, clock_now() - began);
    free(words);
    return status;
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
    /* ripgrep's flags are not ours, so they are parsed apart. */
    if (count && string_equal(path_name(arguments[0]), "rg"))
        return ripgrep_main(arguments + 1);
    if (count > 1 && string_equal(arguments[1], "rg"))
        return ripgrep_main(arguments + 2);
    struct options options;
    struct error error = {0};
    enum exit_status status =
        options_parse(&options, arguments + (count > 0), &error) ? run(&options, &error) : EXIT_ERROR;
    if (status != EXIT_ERROR && (fflush(stdout) != 0 || ferror(stdout))) {
        error_format_system(&error, "write to", "standard output");
        status = EXIT_ERROR;
    }
    if (status == EXIT_ERROR && error.code)
        terminal_warn(error.message);
    options_release(&options);
    return (int)status;
}
