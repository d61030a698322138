/* The results of search and grep as JSON, for the requests and for --json alike. */
#pragma once

#include "index/tagseek.h"

#include <jansson.h>

json_t *result_to_json(const struct text_result *result, const char *uri, enum encoding encoding);
/* The same shape, as text. With a `path`, that is a member too. */
void grep_file_append_json(struct buffer *json, const struct grep_file *file, const char *uri,
                           const char *path, enum encoding encoding);
/* The member "range". */
void span_append_json(struct buffer *json, const struct span *span, enum encoding encoding);
