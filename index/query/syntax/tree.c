#include "index/query/syntax/tree.h"

#include "index/analyze/text/words.h"
#include "index/base/strings.h"

const char *const filter_names[FILTER_COUNT] = {
    [FILTER_LANGUAGE] = "language", [FILTER_FILE] = "file",       [FILTER_PATH] = "path",
    [FILTER_KIND] = "kind",         [FILTER_IN] = "in",           [FILTER_DEF] = "def",
    [FILTER_REF] = "ref",           [FILTER_SECTION] = "section", [FILTER_META] = "",
    [FILTER_HISTORY] = "history",   [FILTER_AUTHOR] = "author",   [FILTER_DATE] = "date",
    [FILTER_INDEXED] = "indexed",   [FILTER_SIZE] = "size",
};

const char *const comparison_signs[COMPARE_COUNT] = {"=", "<", "<=", ">", ">="};

void tree_release(struct query_tree *tree) {
    for (size_t i = 0; i < tree->regex_count; i++)
        regex_destroy(tree->regexes[i]);
    free(tree->regexes);
    arena_release(&tree->arena);
}

static void print_quoted(struct buffer *out, const char *text) {
    buffer_append_byte(out, '"');
    for (; *text; text++)
        buffer_format(out, "%s%c", *text == '"' || *text == '\\' ? "\\" : "", *text);
    buffer_append_byte(out, '"');
}

/* Whether a node's text parses the same without quotes wherever it stands. Pasted code may not, and is
 * printed as the phrase that it amounts to. */
static bool is_plain(const struct node *node) {
    for (const char *at = node->text; *at; at++)
        if (!word_byte(*at))
            return false;
    return node->form != FORM_WORD || !string_among("and or not", node->text, strlen(node->text));
}

static void print_value(struct buffer *out, const struct node *node) {
    if (node->form == FORM_REGEX)
        buffer_format(out, "/%s/", node->text);
    else if (node->form == FORM_PHRASE || node->form == FORM_NEAR || !is_plain(node))
        print_quoted(out, node->text);
    else
        buffer_append_text(out, node->text);
    if (node->form == FORM_NEAR)
        buffer_format(out, "~%u", node->distance);
    buffer_append_text(out, node->form == FORM_PREFIX ? "*" : node->form == FORM_FUZZY ? "~" : "");
}

static void print_group(struct buffer *out, const struct node *node) {
    buffer_append_byte(out, '(');
    for (const struct node *child = node->children; child; child = child->next) {
        node_print(out, child);
        if (child->next)
            buffer_append_text(out, node->type == NODE_AND ? " and " : " or ");
    }
    buffer_append_byte(out, ')');
}

void node_print(struct buffer *out, const struct node *node) {
    if (node->type == NODE_NOT) {
        buffer_append_text(out, "not ");
        node_print(out, node->children);
    } else if (node->type == NODE_AND || node->type == NODE_OR) {
        print_group(out, node);
    } else if (node->type == NODE_FILTER && node->filter >= FILTER_DATE) {
        buffer_format(out, "%s%s%s", filter_names[node->filter], comparison_signs[node->comparison],
                      node->text);
    } else {
        if (node->type == NODE_FILTER || node->names_kind)
            buffer_format(out, "%s:",
                          node->field                 ? node->field
                          : node->type == NODE_FILTER ? filter_names[node->filter]
                                                      : kind_name(node->kind));
        print_value(out, node);
    }
    if (node->boost != 1)
        buffer_format(out, "^%.15g", node->boost);
}
