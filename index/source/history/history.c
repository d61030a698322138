#include "index/base/os/path.h"
#include "index/base/os/process.h"
#include "index/base/table.h"
#include "index/base/utf8.h"
#include "index/source/history/systems.h"
#include "index/source/stamp.h"

#include <time.h>

static const struct history_system *const systems[] = {&git_history, &mercurial_history, &subversion_history,
                                                       &cvs_history};

enum { MAX_MESSAGE_LENGTH = 16 * 1024 };

/* Finds the nearest checkout at or above the root, and sets `*top` to its folder; NULL if there is none. The
 * caller frees `*top` either way. */
static const struct history_system *find_system(const char *root, char **top) {
    for (*top = string_copy(root);;) {
        for (size_t i = 0; i < COUNT_OF(systems); i++) {
            char *marker = path_join(*top, systems[i]->marker);
            struct stat status;
            bool found = lstat(marker, &status) == 0 && !S_ISLNK(status.st_mode);
            free(marker);
            if (found)
                return systems[i];
        }
        if (string_equal(*top, "/"))
            return NULL;
        char *parent = path_parent(*top);
        free(*top);
        *top = parent;
    }
}

int64_t history_state(const struct history_request *request) {
    char *top = NULL;
    const struct history_system *system = request->depth ? find_system(request->root, &top) : NULL;
    string_list files = {0};
    if (system)
        system->list_state_files(&(struct checkout){request, top, path_below(top, request->root)}, &files);
    uint64_t state = (uint64_t)request->depth * 2 + request->from_servers + 1;
    /* A log that could not be read is read once its client is installed or replaced. */
    char *client = system ? process_find_program(system->client) : NULL;
    struct stat installed = {0};
    if (client && stat(client, &installed) == 0)
        state = state * 31 + (uint64_t)installed.st_mtime;
    free(client);
    for (size_t i = 0; i < files.count; i++) {
        struct stat status = {0};
        if (request->consulting)
            request->consulting(request->context, files.items[i]);
        stat(files.items[i], &status);
        struct stamp stamp = stamp_of(&status);
        state = state * 31 + hash_bytes(&stamp, sizeof stamp);
    }
    string_list_release(&files);
    free(top);
    return (int64_t)(state << 1 | 1);
}

bool history_read(const struct history_request *request, struct error *error) {
    char *top = NULL;
    const struct history_system *system = request->depth ? find_system(request->root, &top) : NULL;
    bool done =
        !system || system->read(&(struct checkout){request, top, path_below(top, request->root)}, error);
    free(top);
    return done;
}

bool checkout_emit_commit(const struct checkout *checkout, struct commit commit, const struct buffer *paths,
                          struct error *error) {
    struct buffer author = {0}, message = {0};
    utf8_append_repaired(&author, commit.author, strnlen(commit.author, MAX_MESSAGE_LENGTH));
    utf8_append_repaired(&message, commit.message, strnlen(commit.message, MAX_MESSAGE_LENGTH));
    while (message.length && message.data[message.length - 1] == '\n')
        buffer_resize(&message, message.length - 1);
    commit.author = buffer_text(&author);
    commit.message = buffer_text(&message);
    bool goes_on = checkout->request->take(checkout->request->context, &commit, paths);
    buffer_release(&author);
    buffer_release(&message);
    return goes_on || error_set(error, ERROR_CANCELLED, "cancelled");
}

void paths_add_below(struct buffer *paths, const char *prefix, const char *path) {
    const char *below = path_below(prefix, path);
    if (below && *below)
        buffer_append(paths, below, strlen(below) + 1);
}

int64_t log_time(const char *text) {
    struct tm parts = {0}, zone = {0};
    const char *rest = strptime(text, text[strcspn(text, "-/")] == '/' ? "%Y/%m/%d" : "%Y-%m-%d", &parts);
    rest = rest && *rest ? strptime(rest + 1, "%H:%M:%S", &parts) : NULL;
    if (rest)
        strptime(rest + strspn(rest, ".0123456789"), " %z", &zone);
    return rest ? timegm(&parts) - zone.tm_gmtoff : 0;
}
