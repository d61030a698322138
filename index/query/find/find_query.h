/* Parses the text of the one box. Nothing is an error: a filter, a quote or a /regex/ narrows the search if
 * it is well formed, and is plain text if it is not. */
#pragma once

#include "index/query/file_filters.h"
#include "index/regex/regex.h"

struct find_query {
    struct file_filters filters;
    string_list phrases; /* what was in quotes */
    struct regex *regex; /* or NULL */
    bool names_kind;    /* it has kind:, or starts with a kind such as function:, so only symbols can match */
    struct buffer text; /* all but the filters and the regex, and without the quotes */
    unsigned plain_words; /* in that text, outside quotes */
};

void find_query_parse(struct find_query *query, const char *text);
void find_query_release(struct find_query *query);

/* How many runs of letters and digits a text has. */
unsigned find_count_words(const char *text, size_t length);
