/* Answers which files a search of the bytes on disk has to read. The index holds decoded text, so it speaks
 * only for files whose bytes are that text. */
#include "index/source/prefilter.h"

#include "index/base/os/path.h"
#include "index/query/scan/scan.h"
#include "index/settings/settings.h"
#include "index/source/walk.h"
#include "index/store/db/meta.h"
#include "index/store/files.h"

struct prefilter {
    const struct prefilter_question *question;
    struct corpus corpus;
    struct database *database;
    file_set to_read, ruled_out;
};

static bool is_in_folders(const string_list *folders, const char *path) {
    for (size_t i = 0; i < folders->count; i++)
        if (path_below(folders->items[i], path))
            return true;
    return false;
}

static bool note_match(void *context, size_t doc_id, const struct grep_file *file) {
    (void)file;
    bitset_add(((struct prefilter *)context)->to_read, doc_id);
    return true;
}

/* Divides the stored files of the folders into those to read and those ruled out. Returns false if the
 * pattern was too costly to tell. */
static bool divide_files(struct prefilter *prefilter, const struct regex *regex) {
    struct corpus *corpus = &prefilter->corpus;
    const struct corpus_part *part = &corpus->parts.items[0];
    id_list transcoded = files_list_transcoded(prefilter->database, prefilter->question->may_match_return
                                                                        ? TRANSCODING_LINE_ENDS
                                                                        : TRANSCODING_CHARACTERS);
    for (size_t i = 0; i < part->count; i++) {
        const struct doc_info *file = &part->doc_table->files.items[i];
        /* Without a regex segment, the disk is faster to read than the index. */
        if (file->file_class < FILE_CLASS_ARCHIVED &&
            is_in_folders(&prefilter->question->folders, file->path))
            bitset_add(file->regex_segment ? prefilter->ruled_out : prefilter->to_read, part->first + i);
    }
    for (size_t i = 0; i < transcoded.count; i++) {
        size_t doc_id = corpus_part_find(part, transcoded.items[i]);
        if (doc_id != SIZE_MAX && bitset_has(prefilter->ruled_out, doc_id)) {
            bitset_remove(prefilter->ruled_out, doc_id);
            bitset_add(prefilter->to_read, doc_id);
        }
    }
    vector_release(&transcoded);
    corpus->complete = true;
    scan_run(&(struct scan){corpus, regex, prefilter->ruled_out, .found = note_match, .context = prefilter},
             &(struct grep_plan){0});
    for (size_t i = 0; i < file_set_words(corpus); i++)
        prefilter->ruled_out[i] &= ~prefilter->to_read[i];
    return corpus_is_complete(corpus);
}

/* Whether the walks that filled the index went into each of the folders. */
static bool covers_folders(const struct prefilter *prefilter, struct workspace *workspace) {
    const struct tree tree = {.root = workspace->root,
                              .index_folder = engine_index_folder(workspace->engine),
                              .exclude = &prefilter->corpus.settings.exclude};
    const string_list *folders = &prefilter->question->folders;
    bool covers =
        !prefilter->corpus.settings.follows_links &&
        !meta_get(prefilter->database, META_EXCEEDED_FILE_LIMIT) &&
        meta_get(prefilter->database, META_SCOPE) == index_settings_scope(&prefilter->corpus.settings) &&
        workspace_progress(workspace).reconciled;
    for (size_t i = 0; covers && i < folders->count; i++)
        covers = walk_enters(&tree, folders->items[i]);
    return covers;
}

static bool answer_with_list(struct prefilter *prefilter, struct workspace *workspace,
                             struct buffer *answer) {
    string_list files = {0}, unknown = files_list_without_text(prefilter->database, "", SIZE_MAX >> 1),
                others = {0};
    bool is_whole = covers_folders(prefilter, workspace) && workspace_passed_over(workspace, &unknown);
    for (size_t i = 0; i < unknown.count; i++)
        if (is_in_folders(&prefilter->question->folders, unknown.items[i]))
            vector_push(&others, unknown.items[i]);
    FOR_EACH_FILE (doc_id, &prefilter->corpus, prefilter->to_read)
        vector_push(&files, (char *)corpus_file(&prefilter->corpus, doc_id)->path);
    if (is_whole)
        prefilter_answer_pack_list(answer, &files, &others);
    vector_release(&files);
    vector_release(&others);
    string_list_release(&unknown);
    return is_whole;
}

static void answer_with_keys(struct prefilter *prefilter, struct buffer *answer) {
    prefilter_keys keys = {0};
    bool has_stamps = prefilter->question->form == PREFILTER_STAMPS;
    if (has_stamps) {
        file_stamps stamps = files_list_stamps(prefilter->database);
        for (size_t i = 0; i < stamps.count; i++) {
            size_t doc_id = corpus_part_find(&prefilter->corpus.parts.items[0], stamps.items[i].id);
            if (doc_id != SIZE_MAX && bitset_has(prefilter->ruled_out, doc_id))
                vector_push(&keys, prefilter_key(corpus_file(&prefilter->corpus, doc_id)->path,
                                                 &stamps.items[i].stamp));
        }
        vector_release(&stamps);
    } else {
        FOR_EACH_FILE (doc_id, &prefilter->corpus, prefilter->ruled_out)
            vector_push(&keys, prefilter_key(corpus_file(&prefilter->corpus, doc_id)->path, NULL));
    }
    prefilter_answer_pack_keys(answer, has_stamps ? PREFILTER_STAMPS : PREFILTER_PATHS, &keys);
    vector_release(&keys);
}

static bool answer_from(struct view *view, const struct prefilter_question *question,
                        const struct regex *regex, struct buffer *answer, const atomic_bool *cancel) {
    if (!view->snapshot.database || !meta_get(view->snapshot.database, META_RECORDS_TRANSCODING))
        return false;
    struct prefilter prefilter = {question, .database = view->snapshot.database};
    struct source source = {.workspace = view->workspace};
    corpus_open(&prefilter.corpus, view, &source, 1, CORPUS_TEXT, cancel);
    prefilter.to_read = file_set_create(&prefilter.corpus);
    prefilter.ruled_out = file_set_create(&prefilter.corpus);
    bool is_known = divide_files(&prefilter, regex) && !cancel_requested(cancel);
    if (is_known &&
        (question->form != PREFILTER_LIST || !answer_with_list(&prefilter, view->workspace, answer)))
        answer_with_keys(&prefilter, answer);
    free(prefilter.to_read);
    free(prefilter.ruled_out);
    corpus_close(&prefilter.corpus);
    return is_known;
}

bool workspace_prefilter(struct workspace *workspace, const struct buffer *question, struct buffer *answer,
                         const atomic_bool *cancel, struct error *error) {
    struct prefilter_question asked;
    struct regex *regex = NULL;
    /* The search is of what is on disk, so the view has no unsaved buffers. */
    struct view view = {.workspace = workspace, .complete = true};
    bool done = (prefilter_question_unpack(&asked, question) ||
                 error_set(error, ERROR_INVALID, "the question is malformed")) &&
                (regex = regex_compile(asked.pattern, &(size_t){0}, error)) &&
                workspace_open_snapshot(workspace, &view.snapshot, error);
    if (done) {
        bool is_known = answer_from(&view, &asked, regex, answer, cancel);
        done = workspace_close_snapshot(workspace, &view.snapshot, error) &&
               (is_known || error_set(error, cancel_requested(cancel) ? ERROR_CANCELLED : ERROR_FAILED,
                                      "the index cannot tell which files match"));
    }
    regex_destroy(regex);
    string_list_release(&asked.folders);
    return done;
}
