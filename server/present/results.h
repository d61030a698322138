/* The results of search and grep as JSON, for the requests and for --json alike. */
#pragma once

#include "index/tagseek.h"

#include <jansson.h>

json_t *result_to_json(const struct text_result *result, const char *uri, enum encoding encoding);
/* Appends a grep result as JSON text, in the shape of result_to_json(). Unless `path` is NULL, it is added as
 * "path". */
void grep_file_append_json(struct buffer *json, const struct grep_file *file, const char *uri,
                           const char *path, enum encoding encoding);
/* Appends a span as the JSON member "range". */
void span_append_json(struct buffer *json, const struct span *span, enum encoding encoding);
/* [[start, end], …] in the units of `encoding`, for ranges of `text`. */
json_t *highlights_to_json(const char *text, struct byte_ranges ranges, enum encoding encoding);
/* {name, value, details?}; NULL for NULL. */
json_t *explanation_to_json(const struct explanation *explanation);
