#include "index/analyze/ctags/tagger.h"

#include "index/analyze/ctags/tagger_folder.h"
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/base/os/process.h"

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    /* A child keeps the memory that a file this large made it take, so it is restarted afterwards. */
    RESTART_FILE_SIZE = 1024 * 1024,
    RESTART_FILE_COUNT = 1000, /* ctags also keeps a little memory for every file */
    MAX_LOSSES = 2,            /* of the folder, for one text */
};

struct tagger {
    char *scratch_folder;
    char *folder, *link; /* NULL until prepared */
    int folder_lock, contents, files;
    const char *program;
    struct process process;
};

struct tagger *tagger_create(const char *scratch_folder) {
    struct tagger *tagger = memory_allocate(1, sizeof *tagger);
    tagger->scratch_folder = string_copy(scratch_folder);
    tagger->folder_lock = tagger->contents = -1;
    return tagger;
}

static void stop(struct tagger *tagger) {
    process_stop(&tagger->process);
    if (tagger->folder)
        folder_remove(tagger->folder);
    if (tagger->folder_lock >= 0)
        close(tagger->folder_lock);
    if (tagger->contents >= 0)
        close(tagger->contents);
    string_replace(&tagger->folder, NULL);
    string_replace(&tagger->link, NULL);
    tagger->folder_lock = tagger->contents = -1;
    tagger->files = 0;
}

void tagger_destroy(struct tagger *tagger) {
    stop(tagger);
    free(tagger->scratch_folder);
    free(tagger);
}

static bool prepare_folder(struct tagger *tagger, struct error *error) {
    if (!(tagger->folder = tagger_folder_create(tagger->scratch_folder, &tagger->folder_lock, error)))
        return false;
    tagger->contents = memfd_create("tagseek", MFD_CLOEXEC);
    /* Our process id as /proc knows it, which in a container may not be getpid(). */
    char self[32] = "";
    if (tagger->contents < 0 || readlink("/proc/self", self, sizeof self - 1) < 0)
        return error_set_system(error, "share a memory file through", "/proc");
    char target[64];
    snprintf(target, sizeof target, "/proc/%s/fd/%d", self, tagger->contents);
    tagger->link = path_join(tagger->folder, "input");
    return symlink(target, tagger->link) == 0 || error_set_system(error, "create", tagger->link);
}

static bool start(struct tagger *tagger, const struct tagger_request *request, struct error *error) {
    /* With --options=NONE no .ctags.d folder has a say; an empty --exclude clears the built-in list. */
    static const char *const options[] = {
        "--options=NONE",   "--filter=yes", ("--filter-terminator=" TAGS_END_OF_FILE "\n"),
        "--sort=no",        "--exclude=",   "--links=yes",
        TAGS_FORMAT_OPTIONS};
    VECTOR(const char *) arguments = {0};
    vector_push(&arguments, request->program);
    for (size_t i = 0; i < COUNT_OF(options); i++)
        vector_push(&arguments, options[i]);
    for (size_t i = 0; i < request->options->count; i++)
        vector_push(&arguments, request->options->items[i]);
    vector_push(&arguments, NULL);
    tagger->program = request->program;
    bool done = prepare_folder(tagger, error) &&
                process_start(&tagger->process, (char *const *)arguments.items, tagger->folder, error);
    vector_release(&arguments);
    return done;
}

static bool write_input(struct tagger *tagger, const struct tagger_request *request, struct error *error) {
    char *link = path_join(tagger->folder, request->file_name);
    for (char *at = link + strlen(tagger->folder); *at; at++)
        if ((unsigned char)*at <= ' ' || *at == '\\')
            *at = '_';
    if (rename(tagger->link, link) != 0) {
        free(link);
        return error_set_system(error, "rename", tagger->link);
    }
    free(tagger->link);
    tagger->link = link;
    const struct buffer *text = request->text;
    /* Some parsers miss a last line that has no end. */
    bool open_ended = text->length && text->data[text->length - 1] != '\n';
    return (lseek(tagger->contents, 0, SEEK_SET) == 0 &&
            file_write_all(tagger->contents, text->data, text->length) &&
            file_write_all(tagger->contents, "\n", open_ended) &&
            ftruncate(tagger->contents, (off_t)(text->length + open_ended)) == 0) ||
           error_set_system(error, "write", "a memory file");
}

static enum process_outcome collect(struct tagger *tagger, const struct tagger_request *request,
                                    struct tag_reader *reader) {
    /* The "./" keeps a name such as -x.c from being read as an option. */
    char *command = string_format("./%s\n", path_name(tagger->link)), *line;
    enum process_outcome outcome = process_send(&tagger->process, command) ? PROCESS_LINE : PROCESS_ENDED;
    free(command);
    int64_t deadline = clock_now() + request->milliseconds;
    for (size_t count = 0; outcome == PROCESS_LINE; count++) {
        outcome = count > TAGGER_MAX_TAGS
                      ? PROCESS_LATE
                      : process_read_line(&tagger->process, deadline, request->cancel, &line);
        if (outcome != PROCESS_LINE || strcmp(line, TAGS_END_OF_FILE) == 0)
            break;
        tag_reader_add(reader, line);
    }
    return outcome;
}

static bool attempt(struct tagger *tagger, const struct tagger_request *request, struct tag_reader *reader,
                    enum process_outcome *outcome, struct error *error) {
    *outcome = PROCESS_ENDED;
    if ((!tagger->process.id && !start(tagger, request, error)) || !write_input(tagger, request, error))
        return false;
    *outcome = collect(tagger, request, reader);
    if (*outcome == PROCESS_CANCELLED)
        return error_set(error, ERROR_CANCELLED, "cancelled");
    if (*outcome == PROCESS_LATE && reader->symbols->list.count > TAGGER_MAX_TAGS)
        return error_set(error, ERROR_INVALID, "has more than %d symbols", TAGGER_MAX_TAGS);
    if (*outcome == PROCESS_LATE)
        return error_set(error, ERROR_INVALID, "%s timed out on it, after %.1f s", request->name,
                         (double)request->milliseconds / 1000);
    return *outcome == PROCESS_LINE || error_set(error, ERROR_INVALID, "%s crashed on it", request->name);
}

bool tagger_run(struct tagger *tagger, const struct tagger_request *request, struct tag_reader *reader,
                struct error *error) {
    if (tagger->program != request->program)
        stop(tagger);
    for (int losses = 0;;) {
        bool fresh = !tagger->process.id;
        enum process_outcome outcome;
        bool done = attempt(tagger, request, reader, &outcome, error);
        /* If something deleted the folder, the child had no input, and said nothing of it. */
        bool is_lost = (done ? !reader->symbols->list.count : outcome == PROCESS_ENDED) &&
                       tagger->process.id && lstat(tagger->link, &(struct stat){0}) != 0;
        if (is_lost)
            done =
                error_set(error, ERROR_FAILED, "%s was deleted while %s ran", tagger->folder, request->name);
        if (!done || request->text->length > RESTART_FILE_SIZE || ++tagger->files == RESTART_FILE_COUNT)
            stop(tagger);
        if (done)
            return true;
        symbols_release(reader->symbols);
        *reader = (struct tag_reader){.symbols = reader->symbols};
        /* A used child may have died of something else, so only a fresh one's death is the file's fault. */
        if (is_lost ? ++losses > MAX_LOSSES : fresh || outcome != PROCESS_ENDED)
            return false;
    }
}
