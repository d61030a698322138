#include "server/rg/ripgrep.h"

#include "index/base/os/log.h"
#include "index/base/os/path.h"
#include "index/base/os/thread.h"
#include "server/rg/files/types.h"
#include "server/rg/print/json_lines.h"
#include "server/rg/search.h"
#include "server/version.h"

#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum { STATUS_MATCHED, STATUS_NOT_MATCHED, STATUS_FAILED };

/* A script named rg may run us in turn, so the real ripgrep is tried only once. */
#define DELEGATION_MARK "TAGSEEK_RG_DELEGATED"

static bool is_real_ripgrep(const char *path) {
    struct stat own, other;
    char *target = realpath(path, NULL);
    bool is_real =
        target && !string_equal(path_name(target), "tagseek") && access(path, X_OK) == 0 &&
        stat(path, &other) == 0 && S_ISREG(other.st_mode) &&
        !(stat("/proc/self/exe", &own) == 0 && own.st_ino == other.st_ino && own.st_dev == other.st_dev);
    free(target);
    return is_real;
}

/* Becomes the first rg on PATH that is not this program. Returns if there is none. */
static void run_real_ripgrep(char **arguments) {
    VECTOR(char *) all = {0};
    vector_push(&all, "rg");
    do
        vector_push(&all, *arguments);
    while (*arguments++);
    char *folders = getenv(DELEGATION_MARK) ? NULL : string_copy(getenv("PATH")), *rest = folders;
    for (const char *folder; (folder = strsep(&rest, ":"));) {
        char *path = path_join(folder, "rg");
        /* A relative entry would run a program of the folder that is being searched. */
        if (*folder == '/' && is_real_ripgrep(path) && setenv(DELEGATION_MARK, "1", 1) == 0)
            execv(path, all.items);
        free(path);
    }
    free(folders);
    vector_release(&all);
}

static enum default_input choose_input(const struct rg_flags *flags) {
    struct stat status;
    bool has_stdin = !flags->files && fstat(STDIN_FILENO, &status) == 0 &&
                     (S_ISREG(status.st_mode) || S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
    for (size_t i = 0; i < flags->patterns.count; i++)
        has_stdin &= !string_equal(flags->patterns.items[i].flag, "file") ||
                     !string_equal(flags->patterns.items[i].value, "-");
    return flags->paths.count ? INPUT_NAMED : has_stdin ? INPUT_STDIN : INPUT_CURRENT_FOLDER;
}

static int finish(struct output *output, enum default_input input, int64_t began) {
    const struct rg_flags *flags = output->flags;
    if (input == INPUT_CURRENT_FOLDER && !output->has_searched && !flags->files)
        output_report_text(
            output,
            "No files were searched, which means ripgrep probably applied a filter you didn't expect.\n"
            "Running with --debug will show why files are being skipped.");
    if (flags->output == RG_JSON && !flags->files)
        json_lines_write_summary(output, began);
    return output->has_matched && (flags->quiet || !output->has_failed) ? STATUS_MATCHED
           : output->has_failed                                         ? STATUS_FAILED
                                                                        : STATUS_NOT_MATCHED;
}

/* Sets the error if the search could not start. */
static int search(const struct rg_flags *flags, struct error *error) {
    int64_t began = clock_wall();
    enum default_input input = choose_input(flags);
    const char *only = flags->paths.count == 1 ? flags->paths.items[0] : NULL;
    struct stat status;
    bool reads_only_stdin = input == INPUT_STDIN || string_equal(only, "-");
    bool has_many_files =
        !reads_only_stdin && (!only || (stat(only, &status) == 0 && S_ISDIR(status.st_mode)));
    struct output output;
    struct filter filter = {0};
    struct pattern pattern = {0};
    bool is_clean = true;
    int result = STATUS_FAILED;
    if (output_init(&output, flags, reads_only_stdin, has_many_files, error) &&
        filter_init(&filter, &output, error) && (flags->files || pattern_compile(&pattern, flags, error))) {
        result = STATUS_NOT_MATCHED;
        if (flags->files || (!pattern.is_empty && flags->max_count != 0)) {
            signal(SIGPIPE, SIG_IGN);
            is_clean = search_paths(flags->files ? NULL : &pattern, &filter, &output, input);
            result = finish(&output, input, began);
        }
    }
    output_release(&output);
    if (!is_clean)
        _exit(result);
    pattern_release(&pattern);
    filter_release(&filter);
    return result;
}

static int run(const struct rg_flags *flags, struct error *error) {
    if (flags->unserved) {
        error_format(error, ERROR_FAILED, "tagseek rg cannot serve %s, and the real ripgrep is not on PATH",
                     flags->unserved);
        return STATUS_FAILED;
    }
    if (flags->help)
        rg_flags_print_help();
    else if (flags->version)
        puts("ripgrep 13.0.0 (tagseek " TAGSEEK_VERSION ")");
    else if (flags->type_list)
        return types_print(&flags->types, error) ? STATUS_MATCHED : STATUS_FAILED;
    else
        return search(flags, error);
    return STATUS_MATCHED;
}

int ripgrep_main(char **arguments) {
    struct rg_flags flags;
    struct error error = {0};
    const char *log = getenv("TAGSEEK_LOG");
    if (log && *log)
        log_open(log, &(struct error){0});
    int status = rg_flags_parse(&flags, arguments, &error) ? run(&flags, &error) : STATUS_FAILED;
    /* ERROR_FAILED stands for what is beyond us, and ERROR_INVALID for what ripgrep refuses too. */
    if (status == STATUS_FAILED && error.code == ERROR_FAILED)
        run_real_ripgrep(arguments);
    if (status == STATUS_FAILED && error.code)
        fprintf(stderr, "%s\n", error.message);
    rg_flags_release(&flags);
    return status;
}
