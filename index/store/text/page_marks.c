#include "index/store/text/page_marks.h"

#include "index/store/docs/pages.h"

void page_marker_init(struct page_marker *marker, const struct buffer *text, const char *language,
                      struct buffer *marks) {
    *marker = (struct page_marker){.text = text, .marks = marks, .next_page = pages_cut(text, 0)};
    lexer_init(&marker->lexer, syntax_of(language), buffer_text(text), text->length);
}

void page_marker_write(struct page_marker *marker, size_t offset, uint32_t position) {
    const char *text = marker->text->data;
    struct page_mark *mark = &marker->mark;
    for (; marker->next_page <= offset && marker->next_page < marker->text->length;
         marker->next_page = pages_cut(marker->text, marker->next_page)) {
        const char *at = text + mark->offset, *end = text + marker->next_page;
        for (const char *line_end; (line_end = memchr(at, '\n', (size_t)(end - at))); at = line_end + 1) {
            mark->line++;
            memset(mark->columns, 0, sizeof mark->columns);
        }
        utf8_count(at, (size_t)(end - at), mark->columns);
        mark->offset = (uint32_t)marker->next_page;
        mark->position = position;
        mark->carry = lexer_carry_at(&marker->lexer, marker->next_page);
        buffer_append(marker->marks, mark, sizeof *mark);
    }
}

page_marks terms_load_marks(struct database *database, int64_t file) {
    page_marks marks = {0};
    vector_push(&marks, (struct page_mark){0});
    sqlite3_stmt *row = database_query(database, "SELECT marks FROM files WHERE id = ?", "i", file);
    struct buffer stored = database_step(database, row) ? database_blob(row, 0) : (struct buffer){0};
    for (size_t at = 0; at + sizeof(struct page_mark) <= stored.length; at += sizeof(struct page_mark)) {
        struct page_mark mark;
        memcpy(&mark, stored.data + at, sizeof mark);
        vector_push(&marks, mark);
    }
    sqlite3_reset(row);
    return marks;
}
