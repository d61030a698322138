#include "server/results.h"

#include "protocol/lsp.h"

static json_t *explanation_to_json(const struct explanation *explanation) {
    json_t *details = explanation->details ? json_array() : NULL;
    for (const struct explanation *detail = explanation->details; detail; detail = detail->next)
        json_array_append_new(details, explanation_to_json(detail));
    return json_pack("{so so? so*}", "name", json_text(explanation->name), "value",
                     json_real(explanation->value), "details", details);
}

json_t *result_to_json(const struct text_result *result, const char *uri, enum encoding encoding) {
    json_t *matches = json_array();
    for (size_t i = 0; i < result->match_count; i++) {
        const struct text_match *match = &result->matches[i];
        json_array_append_new(matches, json_pack("{so so sI ss*}", "range", lsp_range(&match->span, encoding),
                                                 "text", json_text(match->text), "textStart",
                                                 (json_int_t)match->text_start[encoding], "kind",
                                                 match->defines ? kind_name(match->kind) : NULL));
    }
    return json_pack("{so sf so so*}", "uri", json_text(uri), "score", result->score, "matches", matches,
                     "explanation", result->explanation ? explanation_to_json(result->explanation) : NULL);
}
