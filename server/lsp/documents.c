#include "server/lsp/documents.h"

#include "index/base/os/path.h"
#include "protocol/uri.h"
#include "server/lsp/folder.h"

#include <unistd.h>

struct document {
    char *path;     /* as the client spells it, and its key in the table */
    char *resolved; /* without links, as the index knows it */
    struct buffer text;
    int hold; /* if it is the copy of an archive member: the descriptor that keeps that copy; else -1 */
};

/* Like realpath(), for a file that may not exist yet, nor its folder. */
static char *resolve(const char *path) {
    char *resolved = realpath(path, NULL);
    if (resolved || strlen(path) <= 1)
        return resolved ? resolved : string_copy(path);
    char *parent = path_parent(path), *resolved_parent = resolve(parent);
    resolved = path_join(resolved_parent, path_name(path));
    free(resolved_parent);
    free(parent);
    return resolved;
}

/* The path of `holder`'s "uri", for the caller to free; NULL if that is not a local file. */
static char *path_of(json_t *holder) {
    const char *uri = json_member_text(holder, "uri");
    char *path = uri ? uri_to_path(uri) : NULL;
    if (path && strlen(path) >= PATH_MAX)
        string_replace(&path, NULL);
    return path;
}

static struct document *find_document(struct server *server, json_t *params) {
    char *path = path_of(json_object_get(params, "textDocument"));
    struct document *document = path ? table_get(&server->documents, path, strlen(path)) : NULL;
    free(path);
    return document;
}

/* A NULL `text` hands the file back to the disk. */
static void publish_to(struct folder *folder, const char *resolved, const struct buffer *text) {
    const char *relative = folder_relative(folder, resolved);
    if (relative && *relative)
        workspace_set_buffer(folder->live.workspace, relative, text ? buffer_text(text) : NULL,
                             text ? text->length : 0);
}

static void publish(struct server *server, const char *resolved, const struct buffer *text) {
    size_t count;
    struct folder *const *folders = server_active_folders(server, &count);
    for (size_t i = 0; i < count; i++)
        publish_to(folders[i], resolved, text);
}

static void touch(struct server *server, json_t *holder) {
    char *path = path_of(holder), *resolved = path ? resolve(path) : NULL;
    for (size_t i = 0; resolved && i < server->folders.count; i++) {
        const char *relative = folder_relative(server->folders.items[i], resolved);
        if (relative)
            workspace_touch(server->folders.items[i]->live.workspace, relative);
    }
    free(resolved);
    free(path);
}

static void destroy_document(struct document *document) {
    if (!document)
        return;
    if (document->hold >= 0)
        close(document->hold);
    buffer_release(&document->text);
    free(document->resolved);
    free(document->path);
    free(document);
}

static void close_document(struct server *server, struct document *document) {
    table_remove(&server->documents, document->path, strlen(document->path));
    /* The same file may still be open under another spelling. */
    const struct document *twin;
    size_t position = 0;
    while ((twin = table_next(&server->documents, &position)) &&
           !string_equal(twin->resolved, document->resolved)) {
    }
    publish(server, document->resolved, twin ? &twin->text : NULL);
    destroy_document(document);
}

bool documents_on_open(struct server *server, json_t *params, struct error *error) {
    json_t *item = json_object_get(params, "textDocument"), *text = json_object_get(item, "text");
    if (!json_is_string(text))
        return error_set(error, ERROR_INVALID, "textDocument.text must be a string");
    char *path = path_of(item);
    if (!path)
        return true;
    struct document *document = memory_allocate(1, sizeof *document);
    *document = (struct document){.path = path, .resolved = resolve(path)};
    document->hold = engine_hold_copy(server->engine, document->resolved);
    buffer_append(&document->text, json_string_value(text), json_string_length(text));
    destroy_document(table_put(&server->documents, path, strlen(path), document));
    publish(server, document->resolved, &document->text);
    /* Touching the file puts it ahead of the others while the tree is being indexed. */
    touch(server, item);
    return true;
}

bool documents_on_change(struct server *server, json_t *params, struct error *error) {
    struct document *document = find_document(server, params);
    json_t *changes = json_object_get(params, "contentChanges");
    if (!json_is_array(changes))
        return error_set(error, ERROR_INVALID, "contentChanges must be a list");
    bool done = true;
    for (size_t i = 0; document && done && i < json_array_size(changes); i++)
        done = lsp_apply_change(&document->text, json_array_get(changes, i), server->client.encoding, error);
    if (document)
        publish(server, document->resolved, &document->text);
    return done;
}

bool documents_on_save(struct server *server, json_t *params, struct error *error) {
    (void)error;
    touch(server, json_object_get(params, "textDocument"));
    return true;
}

bool documents_on_close(struct server *server, json_t *params, struct error *error) {
    (void)error;
    struct document *document = find_document(server, params);
    if (document)
        close_document(server, document);
    return true;
}

bool documents_on_watched_files(struct server *server, json_t *params, struct error *error) {
    json_t *changes = json_object_get(params, "changes");
    for (size_t i = 0; i < json_array_size(changes); i++)
        touch(server, json_array_get(changes, i));
    return json_is_array(changes) || error_set(error, ERROR_INVALID, "changes must be a list");
}

char *documents_locate(struct server *server, json_t *identifier, const struct buffer **text) {
    char *path = path_of(identifier), *resolved = path ? resolve(path) : NULL;
    const struct document *document = path ? table_get(&server->documents, path, strlen(path)) : NULL;
    for (size_t position = 0;
         resolved && !document && (document = table_next(&server->documents, &position));)
        document = string_equal(document->resolved, resolved) ? document : NULL;
    *text = document ? &document->text : NULL;
    free(path);
    return resolved;
}

void documents_publish_all(struct server *server, struct folder *folder) {
    size_t position = 0;
    for (const struct document *document; (document = table_next(&server->documents, &position));)
        publish_to(folder, document->resolved, &document->text);
}

void documents_close_all(struct server *server) {
    size_t position = 0;
    for (struct document *document; (document = table_next(&server->documents, &position));)
        destroy_document(document);
    table_release(&server->documents);
}

void documents_note_activity(struct server *server, const char *method, json_t *params) {
    const char *uri = json_member_text(json_object_get(params, "textDocument"), "uri");
    bool closes = string_equal(method, "textDocument/didClose"),
         is_active = string_equal(uri, json_member_text(server->active_document, "uri"));
    if (!uri || !string_starts_with(uri, "file:") || closes != is_active)
        return;
    json_decref(server->active_document);
    server->active_document = closes ? NULL : json_pack("{ss}", "uri", uri);
}
