/* What tagseek/search and tagseek/grep share: their common params, and an answer that is built as text, so
 * that a million matches cost no more than their bytes. */
#pragma once

#include "server/lsp/call.h"

/* `text_key` names the query. The others are limit, cursor, explain and partialResultToken. */
bool paging_check(json_t *params, const char *text_key, struct error *error);
/* Whether a param is absent or true or false. */
bool paging_check_flag(json_t *params, const char *key, struct error *error);
bool paging_flag(const struct call *call, const char *key);
size_t paging_limit(const struct call *call, int64_t usual);

/* Zero it and set `call`. */
struct page_writer {
    struct call *call;
    struct buffer message;
    bool is_cut;
    /* a result lacks some of its matches */ /* the start of one, with the results that wait to be sent */
    size_t waiting, sent, bytes;
};

/* Append one result's JSON to what the first returns, and then call the second. */
struct buffer *page_begin_result(struct page_writer *writer);
void page_end_result(struct page_writer *writer);
/* Makes the call's answer of the results and of the members of `rest`, which it takes over. With NULL, it
 * only releases the writer. */
void page_finish(struct page_writer *writer, json_t *rest);
