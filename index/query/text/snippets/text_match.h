/* What lines and snippets share in building the struct text_match items of a search result. */
#pragma once

#include "index/tagseek.h"

enum {
    MAX_TEXT_LENGTH = 240, /* the bytes of a line or snippet that are shown */
    MAX_LEAD_LENGTH = 80,  /* how many of those may come before the match, if the text is clipped */
    MAX_MATCHES_IN_LINE = 8,
};

typedef VECTOR(struct text_match) match_list;

/* Records that a match lies at bytes `start` to `end` of its `text`. Set its `text` and `span` first. */
void text_match_set_range(struct text_match *match, size_t start, size_t end);
