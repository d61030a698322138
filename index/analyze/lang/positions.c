#include "index/analyze/lang/positions.h"

#include "index/analyze/text/words.h"

static int compare_positions(const void *left, const void *right) {
    const struct symbol *a = left, *b = right;
    if (a->offset != b->offset)
        return ORDER(a->offset, b->offset);
    return a->kind != b->kind ? ORDER(a->kind, b->kind) : strcmp(a->name, b->name);
}

static void sort_by_position(struct symbols *symbols) {
    for (size_t i = 1; i < symbols->list.count; i++) {
        if (symbols->list.items[i - 1].offset >= symbols->list.items[i].offset) {
            vector_sort(&symbols->list, compare_positions);
            return;
        }
    }
}

void symbols_place(struct symbols *symbols, const struct buffer *text) {
    const char *data = buffer_text(text);
    for (size_t i = 0; i < symbols->list.count; i++) {
        struct symbol *symbol = &symbols->list.items[i];
        symbol->offset = (uint32_t)utf8_floor(data, MINIMUM((size_t)symbol->offset, text->length));
    }
    sort_by_position(symbols);
    struct point point = {0};
    uint32_t counted_to = 0;
    for (size_t i = 0; i < symbols->list.count; i++) {
        struct symbol *symbol = &symbols->list.items[i];
        const char *name = data + symbol->offset;
        size_t length = MINIMUM((size_t)symbol->span.length[ENCODING_UTF8], text->length - symbol->offset);
        const char *line_end = memchr(name, '\n', length);
        point = point_advance(point, data + counted_to, symbol->offset - counted_to);
        counted_to = symbol->offset;
        symbol->span = (struct span){.line = point.line};
        memcpy(symbol->span.start, point.column, sizeof point.column);
        utf8_count(name, line_end ? (size_t)(line_end - name) : utf8_floor(name, length),
                   symbol->span.length);
        symbol->last_line = MAXIMUM(symbol->last_line, point.line);
    }
}

void symbols_restore_prefixes(struct symbols *symbols, const struct buffer *text,
                              const struct name_rule *rule) {
    for (size_t i = 0; rule->prefixes && i < symbols->list.count; i++) {
        struct symbol *symbol = &symbols->list.items[i];
        const char *name = buffer_text(text) + symbol->offset;
        size_t length = strlen(symbol->name);
        if (!symbol->span.start[0] || !name[-1] || !strchr(rule->prefixes, name[-1]) ||
            length >= SYMBOL_NAME_LIMIT || strncmp(name, symbol->name, length) != 0)
            continue;
        symbol->name = arena_copy(&symbols->names, name - 1, length + 1);
        symbol->offset--;
        for (int encoding = 0; encoding < ENCODING_COUNT; encoding++) {
            symbol->span.start[encoding]--;
            symbol->span.length[encoding]++;
        }
    }
}

typedef VECTOR(uint32_t) offset_list;

/* The offset of each line's newline, and then the length of the text. */
static offset_list find_line_ends(const struct buffer *text) {
    offset_list ends = {0};
    const char *data = buffer_text(text);
    for (const char *at = data; (at = memchr(at, '\n', text->length - (size_t)(at - data))); at++)
        vector_push(&ends, (uint32_t)(at - data));
    vector_push(&ends, (uint32_t)text->length);
    return ends;
}

void symbols_map_back(struct symbols *symbols, const struct buffer *generated, const source_map *map,
                      const struct buffer *original) {
    offset_list from = find_line_ends(generated), to = find_line_ends(original);
    for (size_t i = 0; i < symbols->list.count; i++) {
        struct symbol *symbol = &symbols->list.items[i];
        size_t offset = MINIMUM(source_map_find(map, symbol->offset), original->length), line;
        const char *name = buffer_text(original) + offset;
        uint32_t *length = &symbol->span.length[ENCODING_UTF8];
        if (strncmp(name, buffer_text(generated) + symbol->offset, *length) != 0)
            for (*length = 1; *name && word_byte(name[*length]);)
                ++*length;
        symbol->offset = (uint32_t)offset;
        size_t end = source_map_find(map, from.items[MINIMUM((size_t)symbol->last_line, from.count - 1)]);
        SEEK_FIRST(line, to.count - 1, to.items[line] >= end);
        symbol->last_line = (uint32_t)line;
    }
    vector_release(&from);
    vector_release(&to);
    symbols_place(symbols, original);
}
