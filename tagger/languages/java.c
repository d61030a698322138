/* The rules for Java. */
#include "tagger/grammar.h"

static bool is_private(struct node *declaration) {
    struct node *modifiers = node_first_child(declaration);
    return node_is(modifiers, "modifiers") && node_child_of_type(modifiers, "private");
}

static void visit_package(struct tag_writer *writer, struct node *node) {
    rule_define(writer, node, name_of(node_child_of_type(node, "identifier scoped_identifier")),
                KIND_PACKAGE);
}

static void visit_declarator(struct tag_writer *writer, struct node *node) {
    struct node *declaration = node_parent(node);
    if (!node_is(declaration, "spread_parameter"))
        rule_define(writer, node, name_of(node_field(node, "name")),
                    node_is(declaration, "local_variable_declaration") ? KIND_LOCAL : KIND_FIELD);
}

/* The parameters of a record are its fields. */
static void visit_parameters(struct tag_writer *writer, struct node *node) {
    if (!node_is(node_parent(node), "record_declaration"))
        return;
    FOR_CHILDREN (parameter, node) {
        struct node *variadic = node_child_of_type(parameter, "variable_declarator");
        rule_define(writer, parameter, name_of(node_field(variadic ? variadic : parameter, "name")),
                    KIND_FIELD);
    }
}

/* No other file can name the members of an anonymous class. */
static void visit_class_body(struct tag_writer *writer, struct node *node) {
    if (node_is(node_parent(node), "object_creation_expression"))
        rule_open_anonymous_class(writer, node);
}

static bool hides(struct node *definition) {
    return is_private(node_is(definition, "variable_declarator") ? node_parent(definition) : definition);
}

static const struct rule rules[] = {
    {"package_declaration", .visit = visit_package},
    {"module_declaration", KIND_MODULE, NULL},
    {"class_declaration record_declaration", KIND_CLASS, NULL},
    {"interface_declaration annotation_type_declaration", KIND_INTERFACE, NULL},
    {"enum_declaration", KIND_ENUM, NULL},
    {"enum_constant", KIND_ENUMERATOR, NULL},
    {"method_declaration constructor_declaration compact_constructor_declaration "
     "annotation_type_element_declaration",
     KIND_METHOD, NULL},
    {"variable_declarator", .visit = visit_declarator},
    {"formal_parameters", .visit = visit_parameters},
    {"class_body", .visit = visit_class_body},
    {0},
};

const TSLanguage *tree_sitter_java(void);

const struct grammar java_grammar = {tree_sitter_java, rules, ".", .hides = hides};
