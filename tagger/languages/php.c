/* The rules for PHP. The names of variables lose their "$". */
#include "tagger/grammar.h"

static struct name variable_name(struct node *node) {
    node = node_is(node, "by_ref") ? node_first_child(node) : node;
    return name_after(node_is(node, "variable_name") ? node : NULL, 1);
}

/* Functions, types and define()'s constants belong to the namespace, wherever they are written. */
static struct scope *namespace_around(struct node *node) {
    return scope_around(node)->module;
}

static void visit_namespace(struct tag_writer *writer, struct node *node) {
    struct name name = name_of(node_field(node, "name"));
    if (node_field(node, "body"))
        rule_define(writer, node, name, KIND_NAMESPACE);
    else
        rule_define_rest(writer, node, name);
}

static void visit_use(struct tag_writer *writer, struct node *node) {
    struct node *name = node_field(node, "alias");
    name = name ? name : node_child_of_type(node, "name qualified_name");
    /* The last node of a qualified name is its last part. */
    rule_define(writer, node, name_of(name ? name + name->size - 1 : NULL), KIND_IMPORT);
}

static void visit_constant(struct tag_writer *writer, struct node *node) {
    rule_define(writer, node, name_of(node_child_of_type(node, "name")), KIND_CONSTANT);
}

static void visit_variable(struct tag_writer *writer, struct node *node) {
    rule_define(writer, node, variable_name(node_field(node, "name")), KIND_VARIABLE);
}

static void visit_promoted_parameter(struct tag_writer *writer, struct node *node) {
    struct scope *method = scope_around(node);
    if (method->outer)
        tag_write(writer, (struct tag){variable_name(node_field(node, "name")), KIND_VARIABLE, node,
                                       method->outer, false, false});
}

/* The first assignment in a function or a file defines a variable. */
static void visit_assignment(struct tag_writer *writer, struct node *node) {
    struct name name = variable_name(node_field(node, "left"));
    bool is_function = node_is(node_field(node, "right"), "anonymous_function arrow_function");
    if (name.length && tag_is_first(writer, scope_around(node), name))
        rule_define(writer, node, name, is_function ? KIND_FUNCTION : KIND_VARIABLE);
}

static void visit_function(struct tag_writer *writer, struct node *node) {
    struct name name = name_of(node_field(node, "name"));
    tag_write(writer, (struct tag){name, KIND_FUNCTION, node, namespace_around(node), false, false});
    scope_open(writer, node, namespace_around(node), SCOPE_FUNCTION, name);
}

static void visit_call(struct tag_writer *writer, struct node *node) {
    if (!node_reads(node_field(node, "function"), "define \\define"))
        return;
    struct node *name = node_first_child(node_first_child(node_field(node, "arguments")));
    if (node_is(name, "string encapsed_string") && name->size == 2 && node_is(name + 1, "string_content"))
        tag_write(writer,
                  (struct tag){name_of(name), KIND_CONSTANT, node, namespace_around(node), false, false});
}

static const struct rule rules[] = {
    {"namespace_definition", .visit = visit_namespace},
    {"namespace_use_clause", .visit = visit_use},
    {"class_declaration", KIND_CLASS, NULL},
    {"interface_declaration trait_declaration", KIND_INTERFACE, NULL},
    {"enum_declaration", KIND_ENUM, NULL},
    {"enum_case", KIND_ENUMERATOR, NULL},
    {"anonymous_class", .visit = rule_open_anonymous_class},
    {"function_definition", .visit = visit_function},
    {"method_declaration", KIND_METHOD, NULL},
    {"anonymous_function arrow_function", .visit = rule_open_function},
    {"const_element", .visit = visit_constant},
    {"property_element static_variable_declaration", .visit = visit_variable},
    {"property_promotion_parameter", .visit = visit_promoted_parameter},
    {"assignment_expression reference_assignment_expression", .visit = visit_assignment},
    {"function_call_expression", .visit = visit_call},
    {0},
};

const TSLanguage *tree_sitter_php(void);

const struct grammar php_grammar = {tree_sitter_php, rules, .separator = "\\"};
