/* The packed form is one zstd frame of varints. Each symbol is:
 *   kind << 3 | same container as the one before << 2 | file_scope << 1 | declaration
 *   bytes shared with the previous name, bytes that follow, those bytes
 *   unless the container is the same: 0, its length and its bytes
 *   its offset less the previous one, its span with the line less the previous one, last_line less its line
 */
#include "index/analyze/lang/symbols.h"

#include "index/base/compress.h"

#include <assert.h>

void symbols_release(struct symbols *symbols) {
    vector_release(&symbols->list);
    arena_release(&symbols->names);
}

size_t symbols_seek(const struct symbols *symbols, size_t offset) {
    size_t index;
    SEEK_FIRST(index, symbols->list.count, symbols->list.items[index].offset >= offset);
    return index;
}

size_t symbols_count_global(const struct symbols *symbols) {
    size_t count = 0;
    for (size_t i = 0; i < symbols->list.count; i++)
        count += !kind_is_local(symbols->list.items[i].kind);
    return count;
}

kind_set symbols_kinds(const struct symbols *symbols) {
    kind_set kinds = 0;
    for (size_t i = 0; i < symbols->list.count; i++)
        kinds |= KIND_BIT(symbols->list.items[i].kind);
    return kinds;
}

static const struct symbol nothing = {.name = "", .container = ""};

struct buffer symbols_pack(const struct symbol *symbols, size_t count) {
    struct buffer plain = {0};
    const struct symbol *previous = &nothing;
    for (size_t i = 0; i < count; i++) {
        const struct symbol *symbol = &symbols[i];
        assert(symbol->offset >= previous->offset);
        bool same_container = strcmp(symbol->container, previous->container) == 0;
        buffer_append_varint(&plain, symbol->kind << 3 | same_container << 2 | symbol->file_scope << 1 |
                                         symbol->declaration);
        front_code_write(&plain, previous->name, symbol->name);
        if (!same_container)
            front_code_write(&plain, "", symbol->container);
        struct span span = symbol->span;
        span.line -= previous->span.line;
        buffer_append_varint(&plain, symbol->offset - previous->offset);
        span_write(&plain, &span);
        buffer_append_varint(&plain, symbol->last_line - symbol->span.line);
        previous = symbol;
    }
    struct buffer packed = compress_bytes(&plain);
    buffer_release(&plain);
    return packed;
}

bool symbols_unpack(struct symbols *symbols, const void *bytes, size_t length) {
    struct buffer plain = {0};
    bool expanded = compress_expand(&plain, bytes, length);
    struct cursor cursor = cursor_over(plain.data, plain.length);
    struct symbol symbol = nothing;
    char name[SYMBOL_NAME_LIMIT + 1], container[SYMBOL_NAME_LIMIT + 1];
    size_t name_length = 0;
    while (cursor_has_more(&cursor)) {
        uint64_t head = cursor_varint(&cursor);
        cursor.failed |= head >> 3 >= KIND_COUNT;
        symbol.kind = (enum kind)(head >> 3);
        symbol.file_scope = head & 2;
        symbol.declaration = head & 1;
        front_code_read(&cursor, name, &name_length, sizeof name);
        symbol.name = arena_copy(&symbols->names, name, name_length);
        if (!(head & 4)) {
            size_t container_length = 0;
            front_code_read(&cursor, container, &container_length, sizeof container);
            symbol.container = arena_copy(&symbols->names, container, container_length);
        }
        uint32_t previous_line = symbol.span.line;
        symbol.offset += (uint32_t)cursor_varint(&cursor);
        symbol.span = span_read(&cursor);
        symbol.span.line += previous_line;
        symbol.last_line = symbol.span.line + (uint32_t)cursor_varint(&cursor);
        vector_push(&symbols->list, symbol);
    }
    buffer_release(&plain);
    if (!expanded || cursor.failed)
        symbols_release(symbols);
    return expanded && !cursor.failed;
}
