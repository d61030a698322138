#include "index/analyze/elf_listing.h"

#include "index/base/strings.h"

static const char *take_field(const char **at, struct arena *arena) {
    size_t length = strcspn(*at, "\t\n");
    const char *field =
        arena_copy(arena, *at, utf8_valid_prefix(*at, MINIMUM(length, (size_t)SYMBOL_NAME_LIMIT)));
    *at += length + ((*at)[length] == '\t');
    return field;
}

void elf_listing_read(const struct buffer *text, struct symbols *symbols) {
    const char *at = text_line(buffer_text(text), 1);
    for (uint32_t line = 1; *at && *at != '\n'; at = text_line(at, 1), line++) {
        struct symbol symbol = {
            .name = take_field(&at, &symbols->names), .span.line = line, .kind = KIND_OTHER};
        const char *kind = take_field(&at, &symbols->names);
        kind_find(kind, strlen(kind), &symbol.kind);
        symbol.file_scope = string_equal(take_field(&at, &symbols->names), "local");
        symbol.container = take_field(&at, &symbols->names);
        if (*symbol.name)
            vector_push(&symbols->list, symbol);
    }
}
