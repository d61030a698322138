#include "server/mcp/answer.h"

#include "index/base/memory.h"
#include "server/mcp/confine.h"

enum { MAX_TEXT_BYTES = 240, BYTES_BEFORE_FOCUS = 80 };

/* Escapes control characters, so that no file can make up a row. */
static void append_escaped(struct buffer *out, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if ((unsigned char)text[i] < ' ' && text[i] != '\t')
            buffer_format(out, "\\x%02x", text[i]);
        else
            buffer_append_byte(out, text[i]);
    }
}

static size_t character_start(const struct answer_row *row, size_t at) {
    while (at && at < row->length && (row->text[at] & 0xc0) == 0x80)
        at--;
    return at;
}

static void append_clipped(struct buffer *out, const struct answer_row *row) {
    size_t start = 0, end = row->length;
    if (row->length > MAX_TEXT_BYTES) {
        start = row->focus > BYTES_BEFORE_FOCUS ? row->focus - BYTES_BEFORE_FOCUS : 0;
        start = character_start(row, MINIMUM(start, row->length - MAX_TEXT_BYTES));
        end = character_start(row, start + MAX_TEXT_BYTES);
    }
    buffer_append_text(out, start ? "…" : "");
    append_escaped(out, row->text + start, end - start);
    buffer_append_text(out, end < row->length ? "…" : "");
}

bool answer_add(struct answer *answer, const struct answer_row *row) {
    if (!answer->cut && confine_is_outside(answer->root, row->path))
        return true;
    if (!answer->cut && !row->is_context && answer->results == answer->limit)
        answer->cut = CUT_BY_LIMIT;
    if (answer->cut)
        return false;
    size_t before = answer->text.length;
    append_escaped(&answer->text, row->path, strlen(row->path));
    if (row->text) {
        char separator = row->is_context ? '-' : ':';
        buffer_format(&answer->text, "%c%u%c ", separator, row->line + 1, separator);
        append_clipped(&answer->text, row);
    }
    buffer_append_byte(&answer->text, '\n');
    if (answer->text.length > ANSWER_MAX_BYTES) {
        buffer_resize(&answer->text, before);
        answer->cut = CUT_BY_SIZE;
        return false;
    }
    answer->results += !row->is_context;
    return true;
}

void answer_finish(struct answer *answer, const char *caveat) {
    if (answer->cut)
        buffer_format(&answer->text, "[Cut after %zu results%s.]\n", answer->results,
                      answer->cut == CUT_BY_LIMIT ? ": narrow the search, or raise `limit`"
                                                  : ", at the size budget: narrow the search");
    else if (!answer->results)
        buffer_append_text(&answer->text, "[No results.]\n");
    if (caveat)
        buffer_format(&answer->text, "[%s]\n", caveat);
    else if (answer->may_lack_results)
        buffer_append_text(&answer->text,
                           "[There may be more: the index is unfinished, or the search was too costly.]\n");
    buffer_resize(&answer->text, answer->text.length - 1);
}
