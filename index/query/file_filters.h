/* The path:, file: and lang: filters of a query that is never an error, as in a picker. They mean what they
 * do in the query language, but take no regex. */
#pragma once

#include "index/base/strings.h"

enum { MAX_FILE_FILTERS = 8 };

/* Zeroed, there are none. */
struct file_filters {
    struct file_filter {
        enum { FILE_FILTER_PATH, FILE_FILTER_NAME, FILE_FILTER_LANGUAGE } type;
        bool is_negated; /* as in -path:tests */
        char *value;
    } list[MAX_FILE_FILTERS];
    size_t count;
};

/* If the word at `text` is a filter, adds it and returns its length; else returns 0. A value with spaces goes
 * in quotes. A filter at the end whose value has not been typed yet lets every file through. */
size_t file_filters_take(struct file_filters *filters, const char *text);
/* A file has to pass every filter, but only one of several languages. `language` may be "". */
bool file_filters_accept(const struct file_filters *filters, const char *path, const char *language);
void file_filters_release(struct file_filters *filters);
