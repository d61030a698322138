#include "index/query/find/find_query.h"

#include "index/analyze/lang/kind.h"
#include "index/analyze/text/words.h"

#define SPACES " \t\r\n"

enum { MAX_PHRASES = 8 };

unsigned find_count_words(const char *text, size_t length) {
    unsigned count = 0;
    for (size_t i = 0; i < length; i++)
        count += word_byte(text[i]) && (!i || !word_byte(text[i - 1]));
    return count;
}

/* The length of the quote or regex that starts at `text`, with both delimiters; 0 unless it is closed at the
 * end of a word. */
static size_t delimited_length(const char *text) {
    size_t length = 1;
    for (bool in_class = false; text[length] && (text[length] != *text || in_class); length++) {
        in_class = *text == '/' && (text[length] == '[' || (in_class && text[length] != ']'));
        length += text[length] == '\\' && text[length + 1];
    }
    return length > 1 && text[length] && strchr(SPACES, text[length + 1]) ? length + 1 : 0;
}

static size_t take_regex(struct find_query *query, const char *text) {
    size_t length = *text == '/' && !query->regex ? delimited_length(text) : 0;
    char *pattern = length ? memory_copy(text + 1, length - 2) : NULL;
    if (pattern)
        query->regex = regex_compile(pattern, &(size_t){0}, &(struct error){0});
    free(pattern);
    return query->regex ? length : 0;
}

static size_t take_phrase(struct find_query *query, const char *text) {
    size_t length = *text == '"' && query->phrases.count < MAX_PHRASES ? delimited_length(text) : 0;
    if (length && find_count_words(text, length))
        vector_push(&query->phrases, memory_copy(text + 1, length - 2));
    if (length)
        buffer_append(&query->text, text + 1, length - 2);
    return length;
}

static bool is_kind_filter(const char *word, size_t length, bool is_alone) {
    const char *colon = memchr(word, ':', length);
    enum kind kind;
    if (!colon || colon[1] == ':')
        return false;
    if (string_among("kind", word, (size_t)(colon - word)))
        return kind_find(colon + 1, (size_t)(word + length - colon - 1), &kind);
    /* `error:foo` is a kind to symbol search, but `error: no such file` is a message. */
    return is_alone && word_byte(colon[1]) && (colon[1] < '0' || colon[1] > '9') &&
           kind_find(word, (size_t)(colon - word), &kind);
}

void find_query_parse(struct find_query *query, const char *text) {
    *query = (struct find_query){0};
    text += strspn(text, SPACES);
    for (const char *at = text; *at;) {
        size_t length = file_filters_take(&query->filters, at);
        length = length ? length : take_regex(query, at);
        if (length) {
            at += length + strspn(at + length, SPACES);

            continue;
        }
        if (!(length = take_phrase(query, at))) {
            length = strcspn(at, SPACES);
            query->names_kind |=
                is_kind_filter(at, length, at == text && !at[length + strspn(at + length, SPACES)]);
            query->plain_words += find_count_words(at, length);
            buffer_append(&query->text, at, length);
        }
        at += length;
        buffer_append(&query->text, at, strspn(at, SPACES));
        at += strspn(at, SPACES);
    }
}

void find_query_release(struct find_query *query) {
    file_filters_release(&query->filters);
    string_list_release(&query->phrases);
    if (query->regex)
        regex_destroy(query->regex);
    buffer_release(&query->text);
}
