/* The items of the one box as JSON, for tagseek/find and for `tagseek find --json` alike. */
#pragma once

#include "index/tagseek.h"

#include <jansson.h>

/* "symbol", "file" and "text". */
extern const char *const item_type_names[ITEM_TYPE_COUNT];

/* {type, uri, range, label, detail, highlights, kindName?, score}. */
json_t *item_to_json(const struct find_item *item, const char *uri, enum encoding encoding);
