#include "index/store/docs/pages.h"

#include "index/analyze/text/words.h"
#include "index/base/compress.h"

enum { PAGE_SIZE = 32 * 1024 };

size_t pages_cut(const struct buffer *text, size_t start) {
    if (text->length - start <= PAGE_SIZE)
        return text->length;
    const char *line_end = memrchr(text->data + start + PAGE_SIZE / 2, '\n', PAGE_SIZE / 2);
    if (line_end)
        return (size_t)(line_end + 1 - text->data);
    size_t end = start + PAGE_SIZE;
    while (end < text->length && word_byte(text->data[end - 1]))
        end++;
    return end;
}

page_list pages_pack(const struct buffer *text, const struct symbols *symbols) {
    page_list pages = {0};
    for (size_t start = 0, first = 0; start < text->length;) {
        size_t end = pages_cut(text, start), count = 0;
        while (first + count < symbols->list.count &&
               (symbols->list.items[first + count].offset < end || end == text->length))
            count++;
        struct buffer slice = {text->data + start, end - start, 0};
        vector_push(&pages, (struct page){compress_bytes(&slice),
                                          count ? symbols_pack(symbols->list.items + first, count)
                                                : (struct buffer){0},
                                          {0}});
        first += count;
        start = end;
    }
    return pages;
}

static bool expand_text(const page_list *pages, const struct page *page, struct buffer *text) {
    return page->link.length ? page_link_expand(&page->link, pages->dictionary, &page->text, text)
                             : compress_expand(text, page->text.data, page->text.length);
}

bool pages_unpack(const page_list *pages, struct buffer *text, struct symbols *symbols) {
    if (text && pages->count > 1)
        buffer_reserve(text, pages->count * PAGE_SIZE);
    for (size_t i = 0; i < pages->count; i++) {
        const struct page *page = &pages->items[i];
        if ((text && !expand_text(pages, page, text)) ||
            (symbols && !symbols_unpack(symbols, page->symbols.data, page->symbols.length)))
            return false;
    }
    return true;
}

size_t pages_size(const page_list *pages) {
    size_t size = 0;
    for (size_t i = 0; i < pages->count; i++)
        size += pages->items[i].text.length + pages->items[i].symbols.length;
    return size;
}

void pages_release(page_list *pages) {
    for (size_t i = 0; i < pages->count; i++) {
        buffer_release(&pages->items[i].text);
        buffer_release(&pages->items[i].symbols);
        buffer_release(&pages->items[i].link);
    }
    dictionary_drop(pages->dictionary);
    pages->dictionary = NULL;
    vector_release(pages);
}

void pages_store(struct database *database, int64_t file, const page_list *pages) {
    for (size_t i = 0; i < pages->count; i++) {
        const struct page *page = &pages->items[i];
        struct buffer plain = {0};
        if (page->link.length && !expand_text(pages, page, &plain))
            database_damaged(database, "pages");
        struct buffer packed = compress_bytes(&plain);
        database_run(database, "INSERT INTO pages VALUES (?, ?, ?)", "ibb", page_id(file, (int64_t)i),
                     &page->symbols, page->link.length ? &packed : &page->text);
        buffer_release(&plain);
        buffer_release(&packed);
    }
}

static page_list load_linked(struct database *database, int64_t file, int64_t first, int64_t end,
                             enum page_parts parts) {
    page_list pages = {0};
    struct link_reader reader = {0};
    sqlite3_stmt *rows = database_query(
        database,
        "SELECT segment, link, iif(? & 1, symbols, NULL) FROM linked_pages WHERE id >= ? AND id < ?", "iii",
        (int64_t)parts, page_id(file, first), page_id(file, end));
    while (database_step(database, rows)) {
        struct page page = {.symbols = database_copy(rows, 2)};
        if (parts & PAGE_TEXT) {
            page.link = database_copy(rows, 1);
            page.text = link_reader_read(&reader, database, sqlite3_column_int64(rows, 0), &page.link);
        }
        vector_push(&pages, page);
    }
    pages.dictionary = link_reader_close(&reader);
    return pages;
}

page_list pages_load(struct database *database, int64_t file, int64_t first, int64_t end,
                     enum page_parts parts) {
    page_list pages = load_linked(database, file, first, end, parts);
    if (pages.count)
        return pages;
    sqlite3_stmt *rows = database_query(
        database,
        "SELECT iif(?1 & 2, text, NULL), iif(?1 & 1, symbols, NULL) FROM pages WHERE id >= ?2 AND id < ?3",
        "iii", (int64_t)parts, page_id(file, first), page_id(file, end));
    while (database_step(database, rows))
        vector_push(&pages, (struct page){database_copy(rows, 0), database_copy(rows, 1), {0}});
    return pages;
}

void pages_read(struct database *database, int64_t file, int64_t first, int64_t end, struct buffer *text,
                struct symbols *symbols) {
    page_list pages =
        pages_load(database, file, first, end, (text ? PAGE_TEXT : 0) | (symbols ? PAGE_SYMBOLS : 0));
    if (!pages_unpack(&pages, text, symbols))
        database_damaged(database, "pages");
    pages_release(&pages);
}

void pages_delete(struct database *database, int64_t file) {
    database_run(database, "DELETE FROM pages WHERE id >= ? AND id < ?", "ii", page_id(file, 0),
                 page_id(file, PAGE_LIMIT));
    database_run(database, "DELETE FROM linked_pages WHERE id >= ? AND id < ?", "ii", page_id(file, 0),
                 page_id(file, PAGE_LIMIT));
}

void pages_link(struct database *database, int64_t file, const page_list *pages, int64_t segment) {
    pages_delete(database, file);
    for (size_t i = 0; i < pages->count; i++)
        database_run(database, "INSERT INTO linked_pages VALUES (?, ?, ?, ?)", "iibb",
                     page_id(file, (int64_t)i), segment, &pages->items[i].link, &pages->items[i].symbols);
}

void pages_unlink(struct database *database, int64_t file) {
    page_list pages = load_linked(database, file, 0, PAGE_LIMIT, PAGE_BOTH);
    if (pages.count)
        pages_delete(database, file);
    pages_store(database, file, &pages);
    pages_release(&pages);
}
