#include "server/present/items.h"

#include "protocol/lsp.h"
#include "server/present/results.h"

const char *const item_type_names[ITEM_TYPE_COUNT] = {
    [ITEM_SYMBOL] = "symbol", [ITEM_FILE] = "file", [ITEM_TEXT] = "text"};

json_t *item_to_json(const struct find_item *item, const char *uri, enum encoding encoding) {
    return json_pack("{ss so so so so so ss* sf}", "type", item_type_names[item->type], "uri", json_text(uri),
                     "range", lsp_range(&item->span, encoding), "label", json_text(item->label), "detail",
                     json_text(item->detail), "highlights",
                     highlights_to_json(item->label, item->highlights, encoding), "kindName",
                     item->type == ITEM_SYMBOL ? kind_name(item->kind) : NULL, "score", item->score);
}
