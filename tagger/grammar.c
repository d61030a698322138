#include "tagger/grammar.h"

#include "index/analyze/ctags/tags.h"

void rule_define(struct tag_writer *writer, struct node *definition, struct name name, enum kind kind) {
    struct scope *scope = scope_around(definition);
    bool is_hidden = writer->grammar->hides && writer->grammar->hides(definition);
    tag_write(writer, (struct tag){name, kind, definition, scope, false, is_hidden});
    if (kind_is_type(kind) || kind == KIND_IMPLEMENTATION || kind == KIND_ENUMERATOR)
        scope_open(writer, definition, scope, SCOPE_TYPE, name);
    else if (kind == KIND_MODULE || kind == KIND_NAMESPACE)
        scope_open(writer, definition, scope, SCOPE_MODULE, name);
    else if (kind_is_callable(kind) || kind == KIND_PROPERTY || kind == KIND_EVENT)
        scope_open(writer, definition, scope, SCOPE_FUNCTION, name);
}

void rule_define_rest(struct tag_writer *writer, struct node *definition, struct name name) {
    struct node *parent = node_parent(definition), whole = *definition;
    struct scope *outer = scope_around(definition);
    if (outer->owner == parent && outer->outer)
        outer = outer->outer;
    struct node *last = definition;
    for (struct node *next; (next = node_next_sibling(last)) && next->symbol != definition->symbol;)
        last = next;
    whole.last_line = last->last_line;
    tag_write(writer, (struct tag){name, KIND_NAMESPACE, &whole, outer, false, false});
    scope_open(writer, parent, outer, SCOPE_MODULE, name);
}

void rule_open_anonymous_class(struct tag_writer *writer, struct node *node) {
    scope_open(writer, node, scope_around(node), SCOPE_TYPE, name_of(NULL));
    node->scope->is_private = true;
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

static void apply_rules(struct tag_writer *writer, struct tree *tree, struct scope *outer) {
    struct loaded_grammar loaded = load(writer->grammar);
    for (size_t i = 0; i < tree->nodes.count; i++) {
        struct node *node = &tree->nodes.items[i];
        if (!node->scope)
            node->scope = i ? scope_around(node) : outer;
        const struct rule *rule = node->symbol < loaded.symbol_count ? loaded.rules[node->symbol] : NULL;
        if (rule && rule->visit) {
            rule->visit(writer, node);
        } else if (rule) {
            struct node *name = node_field(node, "name");
            rule_define(writer, node,
                        loaded.grammar->read_name ? loaded.grammar->read_name(name) : name_of(name),
                        rule->kind);
        }
    }
}

void rule_parse_within(struct tag_writer *writer, struct node *node) {
    /* Each level parses its text once more, so the bound keeps the time linear. */
    enum { MAX_DEPTH = 8 };
    if (writer->depth == MAX_DEPTH)
        return;
    struct tree tree = tree_parse(load(writer->grammar).parser, node->text + 1, node->length - 2);
    for (size_t i = 0; i < tree.nodes.count; i++) {
        tree.nodes.items[i].first_line += node->first_line;
        tree.nodes.items[i].last_line += node->first_line;
    }
    writer->depth++;
    apply_rules(writer, &tree, scope_around(node));
    writer->depth--;
    vector_release(&tree.nodes);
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

/* Tags a tree and frees it. `taken` is as in struct tag_writer. */
static void write_tree(const struct grammar *grammar, struct tree *tree, const char *text, bool *taken,
                       struct buffer *output) {
    struct tag_writer writer = {
        .grammar = grammar, .text = text, .separator = grammar->separator, .output = *output, .taken = taken};
    struct scope file = {.type = SCOPE_MODULE, .container = "", .module = &file};
    apply_rules(&writer, tree, &file);
    if (tree->error_bytes && tree->nodes.count && !taken)
        write_errors(tree, &writer);
    *output = writer.output;
    table_release(&writer.seen);
    arena_release(&writer.arena);
    vector_release(&tree->nodes);
}

/* Tags those variants of a text that have no errors. Returns whether there are any. */
static bool write_variants(const struct grammar *grammar, const struct buffer *text, bool *taken,
                           struct buffer *output) {
    char *copy = memory_allocate(text->length + 1, 1);
    bool is_written = false;
    for (int variant = 0;
         grammar->make_variant(memcpy(copy, text->data, text->length), text->length, variant); variant++) {
        struct tree tree = tree_parse(load(grammar).parser, copy, text->length);
        is_written |= !tree.error_bytes;
        if (tree.error_bytes)
            vector_release(&tree.nodes);
        else
            write_tree(grammar, &tree, copy, taken, output);
    }
    free(copy);
    return is_written;
}

/* Replaces `tree` if another text or grammar gives fewer errors, and returns whether it did. */
static bool parse_better(struct tree *tree, const struct grammar *grammar, const char *text, size_t length) {
    struct tree second = tree_parse(load(grammar).parser, text, length);
    bool is_better = second.error_bytes < tree->error_bytes;
    free(is_better ? tree->nodes.items : second.nodes.items);
    *tree = is_better ? second : *tree;
    return is_better;
}

void grammar_tag(const struct grammar *grammar, struct buffer *text, struct buffer *output) {
    if (grammar->prepare && text->length)
        grammar->prepare(text->data);
    const char *parsed = buffer_text(text);
    struct tree tree = tree_parse(load(grammar).parser, parsed, text->length);
    if (tree.error_bytes && grammar->alternative &&
        parse_better(&tree, grammar->alternative, parsed, text->length))
        grammar = grammar->alternative;
    char *repaired = tree.error_bytes && grammar->repair ? memory_allocate(text->length + 1, 1) : NULL;
    if (repaired && grammar->repair(memcpy(repaired, parsed, text->length)) &&
        parse_better(&tree, grammar, repaired, text->length))
        parsed = repaired;
    bool *taken =
        tree.error_bytes && grammar->make_variant ? memory_allocate(text->length + 1, sizeof *taken) : NULL;
    if (taken && write_variants(grammar, text, taken, output))
        vector_release(&tree.nodes);
    else
        write_tree(grammar, &tree, parsed, NULL, output);
    free(taken);
    free(repaired);
}
