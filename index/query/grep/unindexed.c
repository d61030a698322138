#include "index/query/grep/unindexed.h"

#include "index/base/os/path.h"
#include "index/source/document.h"
#include "index/source/walk.h"
#include "index/store/files.h"

enum { MAX_FILE_SIZE = 1 << 30, MAX_HELD_BYTES = 1 << 30 };

struct reading {
    struct view *view;
    struct index_settings settings;
    struct regex *regex;
    struct table known; /* the paths of the view's buffers */
    size_t held_bytes;
};

static void add_file(struct reading *reading, const char *path) {
    struct view *view = reading->view;
    if (table_get(&reading->known, path, strlen(path)) ||
        (view->snapshot.database && files_has_text(view->snapshot.database, path)))
        return;
    struct document document;
    document_read(&document, view->workspace->root, path, MAX_FILE_SIZE, reading->settings.encoding,
                  FILE_REFUSE_LINKS);
    bool may_match = document.state == DOCUMENT_TEXT &&
                     regex_find(reading->regex, buffer_text(&document.text), document.text.length, 0,
                                &(struct regex_match){0}) != REGEX_NOT_FOUND;
    reading->held_bytes += may_match ? document.text.length : 0;
    view->complete &= reading->held_bytes <= MAX_HELD_BYTES && document.state != DOCUMENT_TOO_LARGE;
    if (may_match && reading->held_bytes <= MAX_HELD_BYTES) {
        struct unsaved_buffer *buffer =
            overlay_create_private(view->workspace->overlay, path, &document.text);
        const struct catalog *catalog =
            engine_catalog(view->workspace->engine, &reading->settings, false, NULL);
        buffer->analysis.language =
            string_copy(language_detect(catalog, path_name(path), &buffer->text).name);
        vector_push(&view->acquired, buffer);
        vector_push(&view->unsaved_buffers, buffer);
        vector_push(&view->replaced, 0);
        table_put(&reading->known, buffer->path, strlen(buffer->path), buffer);
    }
    buffer_release(&document.text);
}

/* The folder is walked as a workspace of its own, so the rules that hide it have no say. */
static void add_folder(struct reading *reading, const char *folder, const char *absolute,
                       const atomic_bool *cancel) {
    struct tree tree = {.root = absolute,
                        .index_folder = engine_index_folder(reading->view->workspace->engine)};
    struct listing listing = walk_list(&tree, &(string_list){(char *[]){""}, 1, 1}, SIZE_MAX, cancel);
    for (size_t i = 0; i < listing.files.count && !cancel_requested(cancel); i++) {
        char *path = path_join(folder, listing.files.items[i].path);
        add_file(reading, path);
        free(path);
    }
    listing_release(&listing);
}

void unindexed_add_to_view(struct view *view, const string_list *paths, struct regex *regex,
                           const atomic_bool *cancel) {
    const char *root = view->workspace->root;
    if (!root || !paths->count)
        return;
    struct reading reading = {view, overlay_settings(view->workspace->overlay), .regex = regex};
    const struct tree tree = {.root = root, .exclude = &reading.settings.exclude};
    for (size_t i = 0; i < view->unsaved_buffers.count; i++) {
        struct unsaved_buffer *buffer = view->unsaved_buffers.items[i];
        table_put(&reading.known, buffer->path, strlen(buffer->path), buffer);
    }
    for (size_t i = 0; i < paths->count; i++) {
        char *absolute = path_join(root, paths->items[i]), *real = realpath(absolute, NULL);
        struct stat status;
        /* A path that leads through a link or ".." may leave the workspace. */
        bool exists = string_equal(real, absolute) && lstat(absolute, &status) == 0;
        if (exists && S_ISREG(status.st_mode))
            add_file(&reading, paths->items[i]);
        else if (exists && S_ISDIR(status.st_mode) && !walk_enters(&tree, paths->items[i]))
            add_folder(&reading, paths->items[i], absolute, cancel);
        free(real);
        free(absolute);
    }
    table_release(&reading.known);
    index_settings_release(&reading.settings);
}
