#include "server/present/dependencies.h"

#include "protocol/rpc.h"
#include "protocol/uri.h"

json_t *dependency_to_json(const struct dependency *file, struct uri_base base) {
    char *uri = result_uri(base, file->path);
    json_t *json =
        json_pack("{so so sI so*}", "uri", json_text(uri), "path", json_text(file->path), "distance",
                  (json_int_t)file->distance, "group", file->group ? json_integer(file->group) : NULL);
    free(uri);
    return json;
}

bool dependency_is_listed(const struct dependency_request *request, const struct dependency *file) {
    return request->ordered || !string_equal(request->path, file->path);
}

static void append_name(struct buffer *dot, const char *path) {
    struct buffer name = {0};
    utf8_append_repaired(&name, path, strlen(path));
    buffer_append_byte(dot, '"');
    for (const char *at = buffer_text(&name); *at; at++) {
        buffer_append_text(dot, *at == '"' || *at == '\\' ? "\\" : "");
        buffer_append_byte(dot, (char)((unsigned char)*at < ' ' || *at == 0x7f ? '?' : *at));
    }
    buffer_append_byte(dot, '"');
    buffer_release(&name);
}

struct buffer dependencies_to_dot(const struct dependencies *found) {
    struct buffer dot = {0};
    buffer_append_text(&dot, "digraph imports {\n");
    for (size_t i = 0; i < found->list.count; i++) {
        const struct dependency *file = &found->list.items[i];
        for (size_t j = 0; j < MAXIMUM(file->edge_count, (size_t)1); j++) {
            buffer_append_text(&dot, "  ");
            append_name(&dot, file->path);
            if (file->edge_count) {
                buffer_append_text(&dot, " -> ");
                append_name(&dot, found->list.items[file->edges[j]].path);
            }
            buffer_append_text(&dot, ";\n");
        }
    }
    buffer_append_text(&dot, "}\n");
    return dot;
}
