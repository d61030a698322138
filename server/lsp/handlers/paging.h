/* What tagseek/search and tagseek/grep share: their common params, and an answer that is built as text, so
 * that a million matches cost no more than their bytes. */
#pragma once

#include "server/lsp/call.h"

/* Checks the types of the common params: the query, under `text_key`, and limit, cursor, explain and
 * partialResultToken. */
bool paging_check(json_t *params, const char *text_key, struct error *error);
/* Whether a param is absent or true or false. */
bool paging_check_flag(json_t *params, const char *key, struct error *error);
/* Whether a param is absent or a whole number. */
bool paging_check_count(json_t *params, const char *key, struct error *error);
bool paging_flag(const struct call *call, const char *key);
size_t paging_limit(const struct call *call, int64_t usual);

/* Writes a page of results, as one answer or as partial results. Zero it and set `call`. */
struct page_writer {
    struct call *call;
    struct buffer message; /* the start of a message, with the results that wait to be sent */
    bool is_cut;           /* a result lacks some of its matches */
    size_t waiting, sent;  /* results */
    size_t bytes;          /* sent so far */
};

/* Append one result's JSON to the buffer that page_begin_result() returns, then call page_end_result(). */
struct buffer *page_begin_result(struct page_writer *writer);
void page_end_result(struct page_writer *writer);
/* Makes the call's answer of the results and of the members of `rest`, which it takes over. With NULL, it
 * only releases the writer. */
void page_finish(struct page_writer *writer, json_t *rest);
