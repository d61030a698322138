/* Any bytes can be a repository's index, its configuration, or a message of the prefilter. */
#include "index/source/git_index.h"
#include "index/base/os/file.h"
#include "index/base/os/path.h"
#include "index/source/git.h"
#include "index/source/prefilter.h"
#include "tests/fuzz/fuzz.h"

static char top[] = "/tmp/tagseek-fuzz-XXXXXX";

static void remove_top(void) {
    folder_remove(top);
}

static void write_git_file(const char *name, const uint8_t *bytes, size_t size) {
    char *path = string_format("%s/.git/%s", top, name), *folder = path_parent(path);
    struct error error;
    bool done = folder_create(folder, &error) && file_write(path, bytes, size, &error);
    assert(done);
    free(folder);
    free(path);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    if (string_ends_with(top, "XXXXXX") && (!mkdtemp(top) || atexit(remove_top) != 0))
        abort();
    write_git_file("index", bytes, size);
    write_git_file("config", bytes, size);
    struct git_indexes indexes;
    git_indexes_init(&indexes);
    git_indexes_track(&indexes, top, "a", true, &(const char *){NULL});
    git_indexes_release(&indexes);
    string_list consulted = {0};
    free(git_configured_ignore_path(top, &consulted));
    string_list_release(&consulted);

    struct buffer message = {memory_copy(bytes, size), size, size + 1};
    struct prefilter_question question;
    struct prefilter_answer answer;
    prefilter_question_unpack(&question, &message);
    if (prefilter_answer_unpack(&answer, &message))
        prefilter_answer_rules_out(&answer, prefilter_key("a", NULL));
    prefilter_answer_release(&answer);
    string_list_release(&question.folders);
    buffer_release(&message);
    return 0;
}
