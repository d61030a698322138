/* A search result as JSON, for tagseek/search and `tagseek search --json` alike. */
#pragma once

#include "index/tagseek.h"

#include <jansson.h>

json_t *result_to_json(const struct text_result *result, const char *uri, enum encoding encoding);
