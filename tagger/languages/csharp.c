/* The rules for C#. */
#include "tagger/grammar.h"

#include "index/base/strings.h"

#define TYPES "class_declaration struct_declaration record_declaration"

static void visit_file_namespace(struct tag_writer *writer, struct node *node) {
    rule_define_rest(writer, node, name_of(node_field(node, "name")));
}

static void visit_record(struct tag_writer *writer, struct node *node) {
    rule_define(writer, node, name_of(node_field(node, "name")),
                node_child_of_type(node, "struct") ? KIND_STRUCT : KIND_CLASS);
}

/* The parameters of a record are its properties. */
static void visit_parameter(struct tag_writer *writer, struct node *node) {
    if (node_is(node_parent(node_parent(node)), "record_declaration"))
        rule_define(writer, node, name_of(node_field(node, "name")), KIND_PROPERTY);
}

static struct node *declaration_of(struct node *node) {
    return node_is(node, "variable_declarator") ? node_parent(node_parent(node)) : node;
}

static void visit_declarator(struct tag_writer *writer, struct node *node) {
    struct node *declaration = declaration_of(node);
    rule_define(writer, node, name_of(node_field(node, "name")),
                node_is(declaration, "field_declaration")         ? KIND_FIELD
                : node_is(declaration, "event_field_declaration") ? KIND_EVENT
                                                                  : KIND_LOCAL);
}

/* The name is "operator +" or "operator int", however the file spaces it. */
static void visit_operator(struct tag_writer *writer, struct node *node) {
    struct node *keyword = node_child_of_type(node, "operator"), *parameters = node_field(node, "parameters");
    if (!keyword || !parameters || parameters < keyword)
        return;
    const char *start = keyword->text + keyword->length, *end = parameters->text;
    while (start < end && (unsigned char)*start <= ' ')
        start++;
    while (start < end && (unsigned char)end[-1] <= ' ')
        end--;
    struct name name =
        name_join(writer, "operator ", (struct name){start, .length = (size_t)(end - start)}, "");
    name.place = keyword->text;
    name.place_length = (size_t)(end - keyword->text);
    rule_define(writer, node, name, KIND_METHOD);
}

static void visit_destructor(struct tag_writer *writer, struct node *node) {
    rule_define(writer, node, name_join(writer, "~", name_of(node_field(node, "name")), ""), KIND_METHOD);
}

static void visit_indexer(struct tag_writer *writer, struct node *node) {
    rule_define(writer, node, name_of(node_child_of_type(node, "this")), KIND_PROPERTY);
}

static void visit_define(struct tag_writer *writer, struct node *node) {
    struct name name = name_of(node_child_of_type(node, "preproc_arg"));
    name.length = name.place_length = MINIMUM(name.length, strcspn(name.text, " \t\r\n/"));
    rule_define(writer, node, name, KIND_DEFINE);
}

static bool has_modifier(struct node *node, const char *words) {
    FOR_CHILDREN (child, node)
        if (node_is(child, "modifier") && node_reads(child, words))
            return true;
    return false;
}

/* Members are private unless they say otherwise, but other files may hold the rest of a partial type. */
static bool hides(struct node *definition) {
    struct node *type = scope_around(definition)->owner, *declaration = declaration_of(definition);
    if (node_is(definition, "using_directive preproc_define") || has_modifier(definition, "file"))
        return true;
    return node_is(type, TYPES) && !node_is(definition, "parameter") && !has_modifier(type, "partial") &&
           !has_modifier(declaration, "public protected internal") &&
           !node_child_of_type(declaration, "explicit_interface_specifier");
}

/* The grammar takes a conditional only around whole declarations or statements. Variant 0 keeps the first
 * branch of each conditional, variant 1 the #else branch, and variant 2 the first #elif. */
static bool choose_branches(char *text, size_t length, int variant) {
    size_t depth = 0, dropped_at = 0; /* the depth of the branch that is being dropped, or 0 */
    bool is_changed = false, has_elif = false, follows_if = false;
    for (char *line = text, *end; line < text + length; line = end + 1) {
        end = memchr(line, '\n', (size_t)(text + length - line));
        end = end ? end : text + length;
        const char *word = line + strspn(line, " \t");
        word = *word == '#' ? word + 1 + strspn(word + 1, " \t") : "";
        size_t size = strspn(word, "defilns");
        if (string_among_exactly("if", word, size)) {
            depth++;
            follows_if = true;
            dropped_at = dropped_at || variant == 0 ? dropped_at : depth;
        } else if (depth && string_among_exactly("elif else", word, size)) {
            bool is_else = word[2] == 's', is_chosen = is_else ? variant == 1 : variant == 2 && follows_if;
            has_elif |= !is_else;
            if (!dropped_at || dropped_at == depth) {
                dropped_at = is_chosen ? 0 : depth;
                follows_if = false;
            }
        } else if (depth && string_among_exactly("endif", word, size)) {
            dropped_at = dropped_at == depth-- ? 0 : dropped_at;
        } else if (!dropped_at && (!*word || string_starts_with(word, "define"))) {
            continue;
        }
        memset(line, ' ', (size_t)(end - line));
        is_changed = true;
    }
    return is_changed && variant < 2 + has_elif;
}

static const struct rule rules[] = {
    {"namespace_declaration", KIND_NAMESPACE, NULL},
    {"file_scoped_namespace_declaration", .visit = visit_file_namespace},
    {"using_directive", KIND_TYPE, NULL},
    {"class_declaration", KIND_CLASS, NULL},
    {"record_declaration", .visit = visit_record},
    {"struct_declaration", KIND_STRUCT, NULL},
    {"interface_declaration", KIND_INTERFACE, NULL},
    {"enum_declaration", KIND_ENUM, NULL},
    {"enum_member_declaration", KIND_ENUMERATOR, NULL},
    {"method_declaration constructor_declaration delegate_declaration", KIND_METHOD, NULL},
    {"local_function_statement", KIND_FUNCTION, NULL},
    {"operator_declaration conversion_operator_declaration", .visit = visit_operator},
    {"destructor_declaration", .visit = visit_destructor},
    {"property_declaration", KIND_PROPERTY, NULL},
    {"indexer_declaration", .visit = visit_indexer},
    {"event_declaration", KIND_EVENT, NULL},
    {"variable_declarator", .visit = visit_declarator},
    {"parameter", .visit = visit_parameter},
    {"lambda_expression anonymous_method_expression", .visit = rule_open_function},
    {"preproc_define", .visit = visit_define},
    {0},
};

const TSLanguage *tree_sitter_c_sharp(void);

const struct grammar csharp_grammar = {tree_sitter_c_sharp, rules, ".", .hides = hides,
                                       .make_variant = choose_branches};
