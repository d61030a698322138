/* The rules for Python. */
#include "tagger/grammar.h"

#define PATTERNS "pattern_list tuple_pattern list_pattern list_splat_pattern dictionary_splat_pattern"

/* Tags the plain names in an assignment's target or in a parameter. */
static void bind_pattern(struct tag_writer *writer, struct node *pattern, struct tag tag) {
    for (struct node *node = pattern; pattern && node < pattern + pattern->size;
         node += node_is(node, PATTERNS) ? 1 : node->size) {
        tag.name = name_of(node_is(node, "identifier") ? node : NULL);
        tag_write(writer, tag);
    }
}

static void visit_assignment(struct tag_writer *writer, struct node *node) {
    struct node *target = node_field(node, "left");
    bool is_function = node_is(target, "identifier") && node_is(node_field(node, "right"), "lambda");
    bind_pattern(writer, target,
                 (struct tag){.kind = is_function ? KIND_FUNCTION : KIND_VARIABLE, node, scope_around(node)});
}

static void visit_parameters(struct tag_writer *writer, struct node *node) {
    FOR_CHILDREN (parameter, node) {
        bool is_wrapped = node_is(parameter, "default_parameter typed_parameter typed_default_parameter");
        bind_pattern(writer, is_wrapped ? node_first_child(parameter) : parameter,
                     (struct tag){.kind = KIND_PARAMETER, parameter, node->scope});
    }
}

/* The name of `type Pair[T] = …` is the first word of its left side. */
static void visit_type_alias(struct tag_writer *writer, struct node *node) {
    struct node *name = node_field(node, "left");
    while (node_first_child(name))
        name++;
    rule_define(writer, node, name_of(name), KIND_TYPE);
}

static void visit_aliased_import(struct tag_writer *writer, struct node *node) {
    rule_define(writer, node, name_of(node_field(node, "alias")), KIND_IMPORT);
}

/* At each line of comment, the grammar's scanner reads ahead to the next code, which takes quadratic time on
 * a long run of them. So those lines are blanked, but for any that could be the end of a string. */
static void blank_comment_lines(char *text) {
    for (char *line = text, *end; *line; line = end + !!*end) {
        end = strchrnul(line, '\n');
        size_t length = (size_t)(end - line);
        bool is_continued = line > text + 1 && line[-2] == '\\';
        if (line[strspn(line, " \t")] == '#' && !is_continued && !memmem(line, length, "\"\"\"", 3) &&
            !memmem(line, length, "'''", 3))
            memset(line, ' ', length);
    }
}

static const struct rule rules[] = {
    {"class_definition", KIND_CLASS, NULL},
    {"function_definition", KIND_FUNCTION, NULL},
    {"assignment", .visit = visit_assignment},
    {"parameters", .visit = visit_parameters},
    {"type_alias_statement", .visit = visit_type_alias},
    {"aliased_import", .visit = visit_aliased_import},
    {0},
};

const TSLanguage *tree_sitter_python(void);

const struct grammar python_grammar = {tree_sitter_python, rules, ".", .prepare = blank_comment_lines};
