#include "index/query/text/snippets/text_match.h"

void text_match_set_range(struct text_match *match, size_t start, size_t end) {
    uint32_t lead[ENCODING_COUNT] = {0};
    utf8_count(match->text, start, lead);
    for (int i = 0; i < ENCODING_COUNT; i++)
        match->text_start[i] = (int32_t)(match->span.start[i] - lead[i]);
    match->shown_start = (uint32_t)start;
    match->shown_end = (uint32_t)end;
}
