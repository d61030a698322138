/* The rules for Ruby. */
#include "tagger/grammar.h"

/* The name that a symbol, a plain string or a bare word gives. */
static struct name literal_name(struct node *node) {
    if (node && node_is(node, "string delimited_symbol"))
        return name_of(node->size == 2 && node_is(node + 1, "string_content") ? node + 1 : NULL);
    return name_after(node, node_is(node, "simple_symbol"));
}

/* Defines `Name` or `Outer::Name`, and returns the scope within it. */
static struct scope *define_constant(struct tag_writer *writer, struct node *definition, struct node *path,
                                     enum kind kind) {
    enum { MAX_QUALIFIERS = 16 };
    struct node *qualifiers[MAX_QUALIFIERS];
    size_t count = 0;
    for (struct node *part = node_field(path, "scope"); part && count < MAX_QUALIFIERS;
         part = node_field(part, "scope"))
        qualifiers[count++] = node_is(part, "scope_resolution") ? node_field(part, "name") : part;
    struct scope *scope = scope_around(definition);
    while (count--)
        if (node_is(qualifiers[count], "constant"))
            scope = scope_create(writer, scope, SCOPE_MODULE, name_of(qualifiers[count]));
    struct name name = name_of(node_is(path, "scope_resolution") ? node_field(path, "name") : path);
    tag_write(writer, (struct tag){name, kind, definition, scope, false, false});
    return scope_create(writer, scope, SCOPE_MODULE, name);
}

static void visit_class_or_module(struct tag_writer *writer, struct node *node) {
    node->scope = define_constant(writer, node, node_field(node, "name"),
                                  node_is(node, "class") ? KIND_CLASS : KIND_MODULE);
}

/* A constant holds the methods in its value, as in `Point = Struct.new(:x) do … end`. */
static void visit_assignment(struct tag_writer *writer, struct node *node) {
    struct node *target = node_field(node, "left");
    if (node_is(target, "constant scope_resolution"))
        node->scope = define_constant(writer, node, target, KIND_CONSTANT);
    else if (node_is(target, "left_assignment_list"))
        FOR_CHILDREN (each, target)
            if (node_is(each, "constant scope_resolution"))
                define_constant(writer, node, each, KIND_CONSTANT);
}

static void define_member(struct tag_writer *writer, struct node *definition, struct name name,
                          enum kind kind) {
    tag_write(writer, (struct tag){name, kind, definition, scope_around(definition), false, false});
}

static void visit_method(struct tag_writer *writer, struct node *node) {
    struct node *object = node_field(node, "object");
    struct scope *scope = scope_around(node);
    if (node_is(object, "constant") && !scope_is_called(writer, scope, name_of(object)))
        scope = scope_create(writer, scope, SCOPE_MODULE, name_of(object));
    tag_write(writer,
              (struct tag){name_of(node_field(node, "name")), KIND_METHOD, node, scope, false, false});
}

static void visit_alias(struct tag_writer *writer, struct node *node) {
    struct node *name = node_field(node, "name");
    define_member(writer, node, literal_name(name),
                  node_is(name, "global_variable") ? KIND_VARIABLE : KIND_METHOD);
}

#define LITERALS "simple_symbol delimited_symbol string"

static void define_attributes(struct tag_writer *writer, struct node *call, struct node *method) {
    FOR_CHILDREN (argument, node_field(call, "arguments")) {
        struct name name = literal_name(node_is(argument, LITERALS) ? argument : NULL);
        if (!node_reads(method, "attr_writer"))
            define_member(writer, argument, name, KIND_PROPERTY);
        if (node_reads(method, "attr_writer attr_accessor"))
            define_member(writer, argument, name_join(writer, "", name, "="), KIND_PROPERTY);
    }
}

/* The calls that define methods, and the groups of RSpec's examples. */
static void visit_call(struct tag_writer *writer, struct node *node) {
    struct node *method = node_field(node, "method"), *receiver = node_field(node, "receiver"),
                *first = node_first_child(node_field(node, "arguments"));
    if (receiver && !node_reads(receiver, "self RSpec"))
        return;
    if (node_reads(method, "attr attr_reader attr_writer attr_accessor"))
        define_attributes(writer, node, method);
    else if (node_reads(method, "alias_method define_method define_singleton_method") &&
             node_is(first, LITERALS))
        define_member(writer, node, literal_name(first), KIND_METHOD);
    else if (node_reads(method, "describe context") && node_field(node, "block") &&
             node_is(first, LITERALS " constant scope_resolution"))
        define_member(writer, node, literal_name(first), KIND_OTHER);
}

static const struct rule rules[] = {
    {"class module", .visit = visit_class_or_module},
    {"method singleton_method", .visit = visit_method},
    {"assignment operator_assignment", .visit = visit_assignment},
    {"alias", .visit = visit_alias},
    {"call", .visit = visit_call},
    {0},
};

const TSLanguage *tree_sitter_ruby(void);

const struct grammar ruby_grammar = {tree_sitter_ruby, rules, .separator = "."};
