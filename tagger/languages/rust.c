/* The rules for Rust. */
#include "tagger/grammar.h"

#include "index/base/strings.h"

/* `r#type` is called "type". */
static struct name plain_name(struct node *node) {
    return node && string_starts_with(node->text, "r#") ? name_after(node, 2)
                                                        : name_of(node_reads(node, "_") ? NULL : node);
}

/* The word that stands for a type: `List` in `&'a mut crate::List<T>`. */
static struct node *type_name(struct node *type) {
    for (struct node *inner = type; inner;) {
        type = inner;
        inner = node_is(type, "scoped_type_identifier scoped_identifier")   ? node_field(type, "name")
                : node_is(type, "dynamic_type")                             ? node_field(type, "trait")
                : node_is(type, "bounded_type")                             ? node_first_child(type)
                : node_is(type, "array_type")                               ? node_field(type, "element")
                : node_is(type, "generic_type reference_type pointer_type") ? node_field(type, "type")
                                                                            : NULL;
    }
    return type;
}

static void visit_implementation(struct tag_writer *writer, struct node *node) {
    rule_define(writer, node, plain_name(type_name(node_field(node, "type"))), KIND_IMPLEMENTATION);
}

/* The arguments of a macro that is called among items are most often items too, as in
 * `thread_local! { static DEPTH: u32 = 0; }`. The grammar reads them only as tokens. */
static void visit_macro_call(struct tag_writer *writer, struct node *node) {
    struct node *parent = node_parent(node), *tokens = node_child_of_type(node, "token_tree");
    if (node_is(parent, "expression_statement"))
        parent = node_parent(parent);
    if (tokens && tokens->length > 2 && node->scope->type != SCOPE_FUNCTION &&
        node_is(parent, "source_file declaration_list block ERROR"))
        rule_parse_within(writer, tokens);
}

static const struct rule rules[] = {
    {"mod_item", KIND_MODULE, NULL},
    {"struct_item", KIND_STRUCT, NULL},
    {"union_item", KIND_UNION, NULL},
    {"enum_item", KIND_ENUM, NULL},
    {"enum_variant", KIND_ENUMERATOR, NULL},
    {"field_declaration", KIND_FIELD, NULL},
    {"trait_item", KIND_INTERFACE, NULL},
    {"impl_item", .visit = visit_implementation},
    {"type_item associated_type", KIND_TYPE, NULL},
    {"function_item function_signature_item", KIND_FUNCTION, NULL},
    {"const_item", KIND_CONSTANT, NULL},
    {"static_item", KIND_VARIABLE, NULL},
    {"macro_definition", KIND_DEFINE, NULL},
    {"macro_invocation", .visit = visit_macro_call},
    {0},
};

const TSLanguage *tree_sitter_rust(void);

const struct grammar rust_grammar = {tree_sitter_rust, rules, "::", .read_name = plain_name};
