#include "tagger/grammar.h"

#include "index/analyze/ctags/tags.h"

void rule_define(struct tag_writer *writer, struct node *definition, struct name name, enum kind kind) {
    struct scope *scope = scope_around(definition);
    tag_write(writer, (struct tag){name, kind, definition, scope, false, false});
    if (kind_is_type(kind) || kind == KIND_IMPLEMENTATION)
        scope_open(writer, definition, scope, SCOPE_TYPE, name);
    else if (kind == KIND_MODULE || kind == KIND_NAMESPACE)
        scope_open(writer, definition, scope, SCOPE_MODULE, name);
    else if (kind_is_callable(kind) || kind == KIND_CONSTRUCTOR || kind == KIND_PROPERTY ||
             kind == KIND_EVENT)
        scope_open(writer, definition, scope, SCOPE_FUNCTION, name);
}

void rule_open_function(struct tag_writer *writer, struct node *node) {
    scope_open(writer, node, scope_around(node), SCOPE_FUNCTION, name_of(NULL));
}

/* A grammar's parser, and its rule for each symbol of tree-sitter. These last as long as the program. */
struct loaded_grammar {
    const struct grammar *grammar;
    TSParser *parser;
    const struct rule **rules;
    size_t symbol_count;
};

static struct loaded_grammar load(const struct grammar *grammar) {
    static VECTOR(struct loaded_grammar) cache;
    for (size_t i = 0; i < cache.count; i++)
        if (cache.items[i].grammar == grammar)
            return cache.items[i];
    const TSLanguage *language = grammar->language();
    size_t count = ts_language_symbol_count(language);
    struct loaded_grammar loaded = {grammar, ts_parser_new(), memory_allocate(count, sizeof(struct rule *)),
                                    count};
    /* A library that is too old or too new for the grammar would parse nothing. */
    if (!ts_parser_set_language(loaded.parser, language))
        exit(EXIT_FAILURE);
    for (size_t symbol = 1; symbol < count; symbol++) {
        struct node sample = {.type = ts_language_symbol_name(language, (TSSymbol)symbol)};
        for (const struct rule *rule = grammar->rules; rule->types; rule++)
            if (node_is(&sample, rule->types))
                loaded.rules[symbol] = rule;
    }
    vector_push(&cache, loaded);
    return loaded;
}

static void apply_rules(const struct loaded_grammar *loaded, struct tree *tree, struct tag_writer *writer) {
    struct scope *file = arena_allocate(&writer->arena, sizeof *file);
    *file = (struct scope){.type = SCOPE_MODULE, .container = ""};
    for (size_t i = 0; i < tree->nodes.count; i++) {
        struct node *node = &tree->nodes.items[i];
        if (!node->scope)
            node->scope = i ? scope_around(node) : file;
        const struct rule *rule = node->symbol < loaded->symbol_count ? loaded->rules[node->symbol] : NULL;
        if (rule && rule->visit)
            rule->visit(writer, node);
        else if (rule)
            rule_define(writer, node, name_of(node_field(node, "name")), rule->kind);
    }
}

/* An error can make a parser mistake what follows it, so it counts from its own start to the end of the
 * statement at the top of the file that holds it. */
static void write_errors(struct tree *tree, struct tag_writer *writer) {
    struct node *root = tree->nodes.items, *end = root + tree->nodes.count;
    for (struct node *top = node_is(root, "ERROR") ? root : root + 1; top < end; top += top->size) {
        struct node *error = top;
        while (error < top + top->size && !node_is(error, "ERROR"))
            error++;
        if (error < top + top->size)
            buffer_format(&writer->output, TAGS_SYNTAX_ERROR "%td %td\n", error->text - writer->text,
                          top->text + top->length - writer->text);
    }
}

void grammar_tag(const struct grammar *grammar, const struct buffer *text, struct buffer *output) {
    struct loaded_grammar loaded = load(grammar);
    struct tree tree = tree_parse(loaded.parser, buffer_text(text), text->length);
    if (tree.error_bytes && grammar->alternative) {
        struct loaded_grammar other = load(grammar->alternative);
        struct tree second = tree_parse(other.parser, buffer_text(text), text->length);
        bool is_better = second.error_bytes < tree.error_bytes;
        free(is_better ? tree.nodes.items : second.nodes.items);
        tree = is_better ? second : tree;
        loaded = is_better ? other : loaded;
    }
    struct tag_writer writer = {
        .text = buffer_text(text), .separator = grammar->separator, .output = *output};
    apply_rules(&loaded, &tree, &writer);
    if (tree.error_bytes && tree.nodes.count)
        write_errors(&tree, &writer);
    *output = writer.output;
    table_release(&writer.seen);
    arena_release(&writer.arena);
    vector_release(&tree.nodes);
}
