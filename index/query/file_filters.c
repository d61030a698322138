#include "index/query/file_filters.h"

#include "index/analyze/language.h"
#include "index/base/os/path.h"
#include "index/source/glob.h"

size_t file_filters_take(struct file_filters *filters, const char *text) {
    static const char *const fields[] = {
        [FILE_FILTER_PATH] = "path", [FILE_FILTER_NAME] = "file", [FILE_FILTER_LANGUAGE] = "lang language"};
    struct file_filter filter = {.is_negated = *text == '-'};
    const char *field = text + filter.is_negated, *value = field + strcspn(field, ": \t\r\n");
    while (filter.type < COUNT_OF(fields) &&
           !string_among(fields[filter.type], field, (size_t)(value - field)))
        filter.type++;
    /* path::iterator is a name, and file:///src a URL. */
    if (filter.type == COUNT_OF(fields) || *value++ != ':' || *value == ':' ||
        string_starts_with(value, "//") || filters->count == MAX_FILE_FILTERS)
        return 0;
    bool is_quoted = *value == '"';
    value += is_quoted;
    size_t length = strcspn(value, is_quoted ? "\"" : " \t\r\n");
    /* `no such file: a.c` has no filter. */
    if (!length && value[strspn(value, " \t\r\n")])
        return 0;
    if (length) {
        filter.value = memory_copy(value, length);
        filters->list[filters->count++] = filter;
    }
    return (size_t)(value - text) + length + (is_quoted && value[length]);
}

bool file_filters_accept(const struct file_filters *filters, const char *path, const char *language) {
    bool wants_language = false, has_language = false;
    for (const struct file_filter *filter = filters->list; filter < filters->list + filters->count;
         filter++) {
        bool is_language = filter->type == FILE_FILTER_LANGUAGE,
             by_name = filter->type == FILE_FILTER_NAME && !strchr(filter->value, '/');
        bool matches = is_language ? language_is_called(filter->value, language, path)
                                   : glob_match_anywhere(filter->value, by_name ? path_name(path) : path);
        if (is_language && !filter->is_negated) {
            wants_language = true;
            has_language |= matches;
        } else if (matches == filter->is_negated) {
            return false;
        }
    }
    return has_language == wants_language;
}

void file_filters_release(struct file_filters *filters) {
    while (filters->count)
        free(filters->list[--filters->count].value);
}
