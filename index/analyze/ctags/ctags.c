#include "index/analyze/ctags/ctags.h"

#include "index/analyze/ctags/tags.h"
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/os/process.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

/* The line that ctags prints after each file. It has no tab, so no tag can be mistaken for it. */
#define END_OF_FILE "tagseek-end-of-file"

enum {
    MAX_TAGS = 2000000,
    /* ctags keeps the memory that a file this large made it take, so it is restarted afterwards. */
    RESTART_FILE_SIZE = 1024 * 1024,
    RESTART_FILE_COUNT = 1000, /* ctags also keeps a little memory for every file */
};

struct ctags {
    char *scratch_folder;
    char *folder, *link; /* NULL until prepared */
    int contents, files;
    const struct catalog *catalog;
    struct process process;
};

struct ctags *ctags_create(const char *scratch_folder) {
    struct ctags *ctags = memory_allocate(1, sizeof *ctags);
    ctags->scratch_folder = string_copy(scratch_folder);
    ctags->contents = -1;
    return ctags;
}

static void stop(struct ctags *ctags) {
    process_stop(&ctags->process);
    if (ctags->folder)
        folder_remove(ctags->folder);
    if (ctags->contents >= 0)
        close(ctags->contents);
    string_replace(&ctags->folder, NULL);
    string_replace(&ctags->link, NULL);
    ctags->contents = -1;
    ctags->files = 0;
}

void ctags_destroy(struct ctags *ctags) {
    stop(ctags);
    free(ctags->scratch_folder);
    free(ctags);
}

void ctags_sweep(const char *scratch_folder) {
    string_list names = folder_list(scratch_folder);
    for (size_t i = 0; i < names.count; i++) {
        long owner = strtol(names.items[i], NULL, 10);
        if (owner > 0 && kill((pid_t)owner, 0) != 0 && errno == ESRCH) {
            char *path = path_join(scratch_folder, names.items[i]);
            folder_remove(path);
            free(path);
        }
    }
    string_list_release(&names);
}

static bool prepare_folder(struct ctags *ctags, struct error *error) {
    if (!folder_create(ctags->scratch_folder, error))
        return false;
    ctags->folder = string_format("%s/%d-XXXXXX", ctags->scratch_folder, (int)getpid());
    if (!mkdtemp(ctags->folder))
        return error_set_system(error, "create a folder in", ctags->scratch_folder);
    ctags->contents = memfd_create("tagseek", MFD_CLOEXEC);
    /* Our process id as /proc knows it, which in a container may not be getpid(). */
    char self[32] = "";
    if (ctags->contents < 0 || readlink("/proc/self", self, sizeof self - 1) < 0)
        return error_set_system(error, "share a memory file through", "/proc");
    char target[64];
    snprintf(target, sizeof target, "/proc/%s/fd/%d", self, ctags->contents);
    ctags->link = path_join(ctags->folder, "input");
    return symlink(target, ctags->link) == 0 || error_set_system(error, "create", ctags->link);
}

static bool start(struct ctags *ctags, const struct catalog *catalog, struct error *error) {
    /* With --options=NONE no .ctags.d folder has a say; an empty --exclude clears the built-in list. */
    static const char *const options[] = {
        "--options=NONE",   "--filter=yes", ("--filter-terminator=" END_OF_FILE "\n"),
        "--sort=no",        "--exclude=",   "--links=yes",
        TAGS_FORMAT_OPTIONS};
    const string_list *kinds = catalog_kind_options(catalog);
    VECTOR(const char *) arguments = {0};
    vector_push(&arguments, catalog_program(catalog));
    for (size_t i = 0; i < COUNT_OF(options); i++)
        vector_push(&arguments, options[i]);
    for (size_t i = 0; i < kinds->count; i++)
        vector_push(&arguments, kinds->items[i]);
    vector_push(&arguments, NULL);
    ctags->catalog = catalog;
    bool done = prepare_folder(ctags, error) &&
                process_start(&ctags->process, (char *const *)arguments.items, ctags->folder, error);
    vector_release(&arguments);
    return done;
}

static bool write_input(struct ctags *ctags, const struct ctags_request *request, struct error *error) {
    char *link = path_join(ctags->folder, request->file_name);
    for (char *at = link + strlen(ctags->folder); *at; at++)
        if ((unsigned char)*at <= ' ' || *at == '\\')
            *at = '_';
    if (rename(ctags->link, link) != 0) {
        free(link);
        return error_set_system(error, "rename", ctags->link);
    }
    free(ctags->link);
    ctags->link = link;
    const struct buffer *text = request->text;
    /* Some parsers miss a last line that has no end. */
    bool open_ended = text->length && text->data[text->length - 1] != '\n';
    return (lseek(ctags->contents, 0, SEEK_SET) == 0 &&
            file_write_all(ctags->contents, text->data, text->length) &&
            file_write_all(ctags->contents, "\n", open_ended) &&
            ftruncate(ctags->contents, (off_t)(text->length + open_ended)) == 0) ||
           error_set_system(error, "write", "a memory file");
}

static enum process_outcome collect(struct ctags *ctags, const struct ctags_request *request,
                                    struct tag_reader *reader) {
    /* The "./" keeps a name such as -x.c from being read as an option. */
    char *command = string_format("./%s\n", path_name(ctags->link)), *line;
    enum process_outcome outcome = process_send(&ctags->process, command) ? PROCESS_LINE : PROCESS_ENDED;
    free(command);
    int64_t deadline = clock_now() + request->milliseconds;
    for (size_t count = 0; outcome == PROCESS_LINE; count++) {
        outcome = count > MAX_TAGS ? PROCESS_LATE
                                   : process_read_line(&ctags->process, deadline, request->cancel, &line);
        if (outcome != PROCESS_LINE || strcmp(line, END_OF_FILE) == 0)
            break;
        tag_reader_add(reader, line);
    }
    return outcome;
}

static bool attempt(struct ctags *ctags, const struct ctags_request *request, struct tag_reader *reader,
                    enum process_outcome *outcome, struct error *error) {
    *outcome = PROCESS_ENDED;
    if ((!ctags->process.id && !start(ctags, request->catalog, error)) || !write_input(ctags, request, error))
        return false;
    *outcome = collect(ctags, request, reader);
    if (*outcome == PROCESS_CANCELLED)
        return error_set(error, ERROR_CANCELLED, "cancelled");
    if (*outcome == PROCESS_LATE && reader->symbols->list.count > MAX_TAGS)
        return error_set(error, ERROR_INVALID, "has more than %d symbols", MAX_TAGS);
    if (*outcome == PROCESS_LATE)
        return error_set(error, ERROR_INVALID, "ctags timed out on it, after %.1f s",
                         (double)request->milliseconds / 1000);
    return *outcome == PROCESS_LINE || error_set(error, ERROR_INVALID, "ctags crashed on it");
}

bool ctags_run(struct ctags *ctags, const struct ctags_request *request, struct symbols *symbols,
               const char **language, struct error *error) {
    if (ctags->catalog != request->catalog)
        stop(ctags);
    for (;;) {
        bool fresh = !ctags->process.id;
        struct tag_reader reader = {.symbols = symbols};
        enum process_outcome outcome;
        bool done = attempt(ctags, request, &reader, &outcome, error);
        if (!done || request->text->length > RESTART_FILE_SIZE || ++ctags->files == RESTART_FILE_COUNT)
            stop(ctags);
        if (done) {
            *language = reader.language;
            return true;
        }
        symbols_release(symbols);
        /* A used child may have died of something else, so only a fresh one's death is the file's fault. */
        if (fresh || outcome != PROCESS_ENDED)
            return false;
    }
}
