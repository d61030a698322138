/* Packed, each import is its three strings, each after a varint of its length, and then five varints: its
 * offsets, each less the one before, and `special`. */
#include "index/analyze/imports/imports.h"

void imports_release(struct imports *imports) {
    vector_release(&imports->list);
    arena_release(&imports->arena);
    imports->label = NULL;
}

struct buffer imports_pack(const struct imports *imports) {
    struct buffer packed = {0};
    for (size_t i = 0; i < imports->list.count; i++) {
        const struct import *import = &imports->list.items[i];
        const char *texts[] = {import->module, import->name, import->alias};
        for (size_t j = 0; j < COUNT_OF(texts); j++) {
            buffer_append_varint(&packed, strlen(texts[j]));
            buffer_append_text(&packed, texts[j]);
        }
        buffer_append_varint(&packed, import->start);
        buffer_append_varint(&packed, import->module_start - import->start);
        buffer_append_varint(&packed, import->module_end - import->module_start);
        buffer_append_varint(&packed, import->end - import->module_end);
        buffer_append_varint(&packed, import->special);
    }
    return packed;
}

static const char *read_text(struct cursor *cursor, struct arena *arena) {
    uint64_t length = cursor_varint(cursor);
    const char *bytes = cursor_bytes(cursor, length);
    return bytes && length ? arena_copy(arena, bytes, length) : "";
}

bool imports_unpack(struct imports *imports, const void *bytes, size_t length) {
    struct cursor cursor = cursor_over(bytes, length);
    while (cursor_has_more(&cursor)) {
        struct import import;
        import.module = read_text(&cursor, &imports->arena);
        import.name = read_text(&cursor, &imports->arena);
        import.alias = read_text(&cursor, &imports->arena);
        import.start = (uint32_t)cursor_varint(&cursor);
        import.module_start = import.start + (uint32_t)cursor_varint(&cursor);
        import.module_end = import.module_start + (uint32_t)cursor_varint(&cursor);
        import.end = import.module_end + (uint32_t)cursor_varint(&cursor);
        import.special = cursor_varint(&cursor);
        vector_push(&imports->list, import);
    }
    return !cursor.failed;
}

const struct import *imports_around(const struct imports *imports, uint32_t offset) {
    for (size_t i = 0; i < imports->list.count && imports->list.items[i].start <= offset; i++)
        if (offset < imports->list.items[i].end)
            return &imports->list.items[i];
    return NULL;
}
