/* Reads the history of CVS, which keeps a log for each file. The revisions with one commit id, or else with
 * one author and time, make a commit. */
#include "index/base/arena.h"
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/os/process.h"
#include "index/base/table.h"
#include "index/base/utf8.h"
#include "index/source/history/systems.h"

#include <poll.h>

#define REVISION_MARK "\n----------------------------\nrevision "
#define FILE_MARK "\nWorking file: "
#define END_MARK "\n============================================================================="

/* Reads the repository's name from CVS/Root, for the caller to free. A local repository is an absolute
 * path. */
static char *read_repository(const struct checkout *checkout) {
    char *path = path_join(checkout->top, "CVS/Root");
    struct buffer text = {0};
    file_read_small(path, FILE_REFUSE_LINKS, &text, &(struct error){0});
    const char *start = string_without(buffer_text(&text), ":local:");
    char *repository = memory_copy(start, strcspn(start, "\r\n"));
    buffer_release(&text);
    free(path);
    return repository;
}

static void list_state_files(const struct checkout *checkout, string_list *files) {
    char *repository = read_repository(checkout);
    vector_push(files, path_join(checkout->top, "CVS/Entries"));
    if (*repository == '/')
        vector_push(files, path_join(repository, "CVSROOT/history"));
    free(repository);
}

struct log_commit {
    struct commit commit;
    struct buffer paths;
};

struct log_reader {
    VECTOR(struct log_commit *) list;
    struct table by_key;
    struct arena arena;
};

/* The value of one field of a line such as "date: …;  author: …;"; "" if the line lacks it. */
static char *field_of(const char *line, const char *name, struct arena *arena) {
    const char *value = memmem(line, strcspn(line, "\n"), name, strlen(name));
    return value ? arena_copy(arena, value + strlen(name), strcspn(value + strlen(name), ";\n"))
                 : arena_copy_text(arena, "");
}

static void add_revision(struct log_reader *log_reader, const char *prefix, const char *path,
                         const char *text, const char *end) {
    const char *line = text_line(text, 1), *message = text_line(line, 1),
               *id = field_of(line, "commitid: ", &log_reader->arena);
    message = string_starts_with(message, "branches: ") ? text_line(message, 1) : message;
    const char *author = field_of(line, "author: ", &log_reader->arena),
               *date = field_of(line, "date: ", &log_reader->arena);
    char *key = *id ? string_copy(id) : string_format("%s %s", date, author);
    struct log_commit *log_commit = table_get(&log_reader->by_key, key, strlen(key));
    if (!log_commit) {
        log_commit = arena_allocate(&log_reader->arena, sizeof *log_commit);
        log_commit->commit = (struct commit){
            arena_copy_text(&log_reader->arena, key), author,
            arena_copy(&log_reader->arena, message, message < end ? (size_t)(end - message) : 0),
            log_time(date)};
        table_put(&log_reader->by_key, log_commit->commit.key, strlen(key), log_commit);
        vector_push(&log_reader->list, log_commit);
    }
    paths_add_below(&log_commit->paths, prefix, path);
    free(key);
}

static void parse_log(struct log_reader *log_reader, const char *prefix, const char *log) {
    for (const char *end; (log = strstr(log, FILE_MARK)) && (end = strstr(log, END_MARK)); log = end) {
        log += strlen(FILE_MARK);
        const char *path = arena_copy(&log_reader->arena, log, strcspn(log, "\n")),
                   *next =
                       memmem(log, (size_t)(end - MINIMUM(log, end)), REVISION_MARK, strlen(REVISION_MARK));
        while (next) {
            const char *revision = next + strlen(REVISION_MARK);
            next = memmem(revision, (size_t)(end - revision), REVISION_MARK, strlen(REVISION_MARK));
            add_revision(log_reader, prefix, path, revision, next ? next : end);
        }
    }
}

static int compare_times(const void *a, const void *b) {
    return ORDER((*(struct log_commit *const *)b)->commit.time,
                 (*(struct log_commit *const *)a)->commit.time);
}

/* Sleeps. Returns false if the request was cancelled meanwhile. */
static bool sleep_unless_cancelled(int milliseconds, const atomic_bool *cancel) {
    enum { CANCEL_CHECK_MILLISECONDS = 10 };
    for (int64_t end = clock_now() + milliseconds; clock_now() < end && !cancel_requested(cancel);)
        poll(NULL, 0, CANCEL_CHECK_MILLISECONDS);
    return !cancel_requested(cancel);
}

/* Runs `cvs -R log`. With -R, cvs ignores the repository's locks, so it can meet a commit half done: a commit
 * creates the ,v file of an added file empty and in place, and cvs aborts on an empty one. A run that exits
 * with an error is therefore repeated, for about a second in all. A run that timed out is not. */
static bool run_unlocked(const struct command_line *command, struct buffer *log, struct error *error) {
    static const int pauses[] = {50, 200, 800}; /* milliseconds */
    for (size_t retries = 0; !process_run(command, log, error); retries++) {
        if (retries == COUNT_OF(pauses) || !string_starts_with(error->message, "cvs failed"))
            return false;
        if (!sleep_unless_cancelled(pauses[retries], command->cancel))
            return error_set(error, ERROR_CANCELLED, "cancelled");
        buffer_resize(log, 0);
    }
    return true;
}

static bool read_log(const struct checkout *checkout, struct error *error) {
    const struct history_request *request = checkout->request;
    char *repository = read_repository(checkout);
    /* In a repository's name, options after a semicolon can name a program. -R keeps cvs from leaving locks
     * in a local repository. */
    bool is_allowed = *repository == '/' || (request->from_servers && *repository && *repository != '-' &&
                                             !strchr(repository, ';'));
    const char *arguments[] = {"cvs", "-f", "-Q", *repository == '/' ? "-R" : "-q", "-d", repository,
                               "log", "-N", NULL};
    struct buffer log = {0};
    struct log_reader log_reader = {0};
    struct command_line command = {arguments, NULL, checkout->top, CLIENT_TIMEOUT_MILLISECONDS,
                                   request->cancel};
    bool done = !is_allowed || (*repository == '/' ? run_unlocked : process_run)(&command, &log, error);
    parse_log(&log_reader, checkout->prefix, buffer_text(&log));
    vector_sort(&log_reader.list, compare_times);
    for (size_t i = 0; i < log_reader.list.count; i++) {
        struct log_commit *log_commit = log_reader.list.items[i];
        if (done && i < (size_t)request->depth && request->accepts(request->context, log_commit->commit.key))
            done = checkout_emit_commit(checkout, log_commit->commit, &log_commit->paths, error);
        buffer_release(&log_commit->paths);
    }
    vector_release(&log_reader.list);
    table_release(&log_reader.by_key);
    arena_release(&log_reader.arena);
    buffer_release(&log);
    free(repository);
    return done;
}

const struct history_system cvs_history = {"CVS/Root", "cvs", list_state_files, read_log};
