/* The query parser. It is recursive descent with no lexer: what a character means depends on where it stands,
 * since a word may be pasted code. */
#include "index/analyze/text/identifier.h"
#include "index/base/strings.h"
#include "index/base/utf8.h"
#include "index/query/syntax/values.h"

#include <ctype.h>
#include <strings.h>

#define SPACES " \t\r\n"

enum { MAX_QUERY_LENGTH = 4096, MAX_NESTING_DEPTH = 64, MAX_TERMS = 256, MAX_DISTANCE = 100000 };
static const double max_boost = 1e6;

struct parser {
    struct query_tree *tree;
    const char *query, *at;
    unsigned depth, terms;
    unsigned pasted_parentheses; /* opened inside words, as in `f(a, b)`, and not closed yet */
    struct error *error;
};

/* Sets a syntax error at `at`, and returns NULL. */
static struct node *fail(struct parser *parser, const char *at, const char *expected) {
    uint32_t units[ENCODING_COUNT] = {0};
    utf8_count(parser->query, (size_t)(at - parser->query), units);
    error_format(parser->error, ERROR_INVALID, "column %u: expected %s", units[ENCODING_UTF32] + 1, expected);
    parser->error->column = units[ENCODING_UTF32] + 1;
    return NULL;
}

static void skip_spaces(struct parser *parser) {
    parser->at += strspn(parser->at, SPACES);
}

/* strchr() also finds the terminating NUL, so the end of the query ends a term too. */
static bool ends_term(char character) {
    return strchr(SPACES ")^", character);
}

static bool take_operator(struct parser *parser, const char *name) {
    skip_spaces(parser);
    size_t length = strlen(name);
    if (strncasecmp(parser->at, name, length) != 0 || !strchr(SPACES "()\"", parser->at[length]))
        return false;
    parser->at += length;
    return true;
}

static struct node *new_node(struct parser *parser, enum node_type type) {
    struct node *node = arena_allocate(&parser->tree->arena, sizeof *node);
    node->type = type;
    node->boost = 1;
    return node;
}

static void set_text(struct parser *parser, struct node *node, enum form form, const char *start,
                     const char *end) {
    node->form = form;
    node->start = (size_t)(start - parser->query);
    node->end = (size_t)(end - parser->query);
    node->text = arena_copy(&parser->tree->arena, start, (size_t)(end - start));
}

static struct node *parse_phrase(struct parser *parser, struct node *node) {
    const char *start = parser->at + 1, *end = start;
    while (*end && *end != '"')
        end += *end == '\\' && end[1] ? 2 : 1;
    if (!*end)
        return fail(parser, parser->at, "a closing quote for this one");
    if (end == start)
        return fail(parser, end, "some text between the quotes");
    set_text(parser, node, FORM_PHRASE, start, end);
    char *to = (char *)node->text;
    for (const char *from = start; from < end; from++) {
        from += from[0] == '\\' && (from[1] == '"' || from[1] == '\\');
        *to++ = *from;
    }
    *to = '\0';
    parser->at = end + 1;
    return node;
}

/* Parses what may follow a phrase: ~N, or a * that makes its last word a prefix. */
static struct node *parse_phrase_suffix(struct parser *parser, struct node *node) {
    if (*parser->at == '*') {
        node->form = FORM_PREFIX;
        parser->at++;
    } else if (*parser->at == '~') {
        size_t digits = strspn(++parser->at, "0123456789");
        unsigned long distance = strtoul(parser->at, NULL, 10);
        if (!digits || distance > MAX_DISTANCE)
            return fail(parser, parser->at, "after ~ how many words may lie between, up to 100000");
        node->form = FORM_NEAR;
        node->distance = (unsigned)distance;
        parser->at += digits;
    }
    return node;
}

/* Returns the slash that closes a regex which opens at `at`; NULL if a path or a comment starts there
 * instead. `*lone` tells that no other slash follows at all. */
static const char *regex_end(const char *at, bool *lone) {
    *lone = false;
    if (*at != '/' || strchr(SPACES "/*", at[1]))
        return NULL;
    *lone = !strchr(at + 1, '/');
    bool in_class = false;
    for (const char *end = at + 1; *end; end++) {
        in_class = *end == '[' || (in_class && *end != ']');
        if (*end == '\\' && end[1])
            end++;
        else if (*end == '/' && ends_term(end[1]) && (!in_class || !strchr(end, ']')))
            return end;
    }
    return NULL;
}

static struct node *parse_regex(struct parser *parser, struct node *node, const char *end) {
    set_text(parser, node, FORM_REGEX, parser->at + 1, end);
    size_t fault;
    struct error reason;
    node->regex = regex_compile(node->text, &fault, &reason);
    if (!node->regex) {
        char *expected = string_format("a valid regular expression (%s)", reason.message);
        fail(parser, parser->at + 1 + fault, expected);
        free(expected);
        return NULL;
    }
    struct query_tree *tree = parser->tree;
    tree->regexes = memory_resize(tree->regexes, tree->regex_count + 1, sizeof(struct regex *));
    tree->regexes[tree->regex_count++] = node->regex;
    parser->at = end + 1;
    return node;
}

static void parse_bare(struct parser *parser, struct node *node) {
    const char *start = parser->at;
    for (; !ends_term(*parser->at) || (*parser->at == ')' && parser->pasted_parentheses); parser->at++)
        parser->pasted_parentheses += (*parser->at == '(') - (*parser->at == ')');
    set_text(parser, node, FORM_WORD, start, parser->at);
}

static struct node *parse_word_suffix(struct parser *parser, struct node *node) {
    const char *start = parser->query + node->start, *end = parser->at, *sign = end - 1;
    while (sign > start && isdigit((unsigned char)*sign))
        sign--;
    if (sign == start || !word_byte(sign[-1]) || (*sign != '~' && (*sign != '*' || sign + 1 < end)))
        return node;
    for (const char *at = start; *sign == '~' && at < sign; at++)
        if (!word_byte(*at))
            return fail(parser, at, "a single word before ~");
    if (sign + 1 < end)
        return fail(parser, sign + 1, "nothing after the ~ of a word; ~N goes after a \"phrase\"");
    set_text(parser, node, *sign == '*' ? FORM_PREFIX : FORM_FUZZY, start, sign);
    return node;
}

/* Parses a word, a phrase or a regex. A `literal` value, such as a file's name or path, has no suffixes and
 * may start with a slash. */
static struct node *parse_value(struct parser *parser, struct node *node, bool literal,
                                const char *expected) {
    bool lone;
    const char *end = regex_end(parser->at, &lone);
    if (end)
        return parse_regex(parser, node, end);
    if (lone && !literal)
        return fail(parser, parser->at, "a closing / for this regular expression");
    if (*parser->at == '"')
        return !parse_phrase(parser, node) ? NULL : literal ? node : parse_phrase_suffix(parser, node);
    parse_bare(parser, node);
    if (!*node->text)
        return fail(parser, parser->at, expected);
    return literal ? node : parse_word_suffix(parser, node);
}

/* Reads the sign after a field's name, and returns what follows the sign. Returns NULL if there is none, or
 * the text is code such as a::b, a == b or x://y. */
static const char *after_sign(const char *at, bool compares, enum comparison *comparison) {
    const char *sign = at + strspn(at, SPACES);
    *comparison = COMPARE_EQUAL;
    if (*at == ':')
        return at[1] == ':' || at[1] == '=' || string_starts_with(at, "://") ? NULL : at + 1;
    size_t length = strspn(sign, "<>=");
    for (; *comparison < (compares ? COMPARE_COUNT : 1); ++*comparison)
        if (length && string_among(comparison_signs[*comparison], sign, length))
            return sign + length;
    return NULL;
}

/* Recognizes "FIELD:" and the like, and moves past it. False if the term has no field. */
static bool parse_field(struct parser *parser, struct node *node) {
    size_t length = 0;
    while (isalnum((unsigned char)parser->at[length]))
        length++;
    enum filter filter = 0;
    while (
        filter < FILTER_COUNT &&
        !string_among(filter == FILTER_LANGUAGE ? "language lang" : filter_names[filter], parser->at, length))
        filter++;
    if (string_among("meta", parser->at, length) && parser->at[length] == '.' &&
        word_byte(parser->at[length + 1])) {
        filter = FILTER_META;
        while (word_byte(parser->at[length]) || parser->at[length] == '.' || parser->at[length] == '-')
            length++;
    }
    const char *value =
        after_sign(parser->at + length, filter >= FILTER_DATE && filter < FILTER_COUNT, &node->comparison);
    if (!value || (filter == FILTER_COUNT && !kind_find(parser->at, length, &node->kind)))
        return false;
    node->type = filter < FILTER_COUNT ? NODE_FILTER : NODE_TERM;
    node->names_kind = filter == FILTER_COUNT;
    node->filter = filter;
    char *field = filter == FILTER_META ? arena_copy(&parser->tree->arena, parser->at, length) : NULL;
    for (size_t i = 0; field && i < length; i++)
        field[i] = (char)tolower((unsigned char)field[i]);
    node->field = field;
    parser->at = value + strspn(value, SPACES);
    return true;
}

static struct node *parse_atom(struct parser *parser) {
    if (++parser->terms > MAX_TERMS)
        return fail(parser, parser->at, "the end of the query, which may have 256 terms");
    struct node *node = new_node(parser, NODE_TERM);
    bool has_field = parse_field(parser, node);
    bool literal = node->type == NODE_FILTER && (node->filter < FILTER_DEF || node->filter >= FILTER_DATE);
    const char *value = parser->at;
    if (!parse_value(parser, node, literal,
                     has_field ? "a value" : "a word, \"phrase\", /regex/, filter or ("))
        return NULL;
    const char *expected = node->type == NODE_FILTER ? value_interpret(node) : NULL;
    return expected ? fail(parser, value, expected) : node;
}

static struct node *parse_boost(struct parser *parser, struct node *node) {
    if (!node || *parser->at != '^')
        return node;
    const char *start = ++parser->at;
    char *end;
    double boost = strtod(start, &end);
    if (end == start || end > start + strspn(start, "0123456789.e-") || *start == '-' || *end == '^' ||
        !ends_term(*end) || boost * node->boost > max_boost)
        return fail(parser, start, "after ^ a boost: a number up to 1000000");
    parser->at = end;
    /* An excluded term has no score to boost. */
    node->boost *= node->type == NODE_NOT ? 1 : boost;
    return node;
}

static struct node *parse_alternatives(struct parser *parser);

static struct node *parse_group(struct parser *parser) {
    const char *opening = parser->at++;
    unsigned outer_parentheses = parser->pasted_parentheses;
    parser->pasted_parentheses = 0;
    struct node *node = parse_alternatives(parser);
    if (node && *parser->at != ')')
        return fail(parser, opening, "a closing ) for this (");
    parser->at += node != NULL;
    parser->pasted_parentheses = outer_parentheses;
    return node;
}

static struct node *parse_term(struct parser *parser) {
    skip_spaces(parser);
    const char *start = parser->at;
    if (++parser->depth > MAX_NESTING_DEPTH)
        return fail(parser, start, "a simpler query: it may nest 64 deep");
    struct node *node;
    /* A minus negates, except in code such as `->` and `--`. */
    bool minus = *start == '-' && !strchr(SPACES "->=)^", start[1]);
    parser->at += minus;
    if (minus || take_operator(parser, "not")) {
        node = new_node(parser, NODE_NOT);
        node->children = parse_term(parser);
        node = node->children ? node : NULL;
    } else if (take_operator(parser, "and") || take_operator(parser, "or")) {
        node = fail(parser, start, "a term before this operator (quote it to search for the word)");
    } else {
        node = parse_boost(parser, *start == '(' ? parse_group(parser) : parse_atom(parser));
    }
    parser->depth--;
    return node;
}

static bool is_punctuation(const struct node *node) {
    return node->type == NODE_TERM && node->form == FORM_WORD && !node->names_kind &&
           !identifier_count(node->text);
}

/* Drops terms that are only punctuation from a list that has words too. In `int x = 0;` the words say it all,
 * and the index has no punctuation to look up. */
static void drop_punctuation(struct node **list) {
    bool has_words = false;
    for (const struct node *node = *list; node; node = node->next)
        has_words |= node->type == NODE_TERM && node->form != FORM_REGEX && identifier_count(node->text);
    while (has_words && *list) {
        if (is_punctuation(*list))
            *list = (*list)->next;
        else
            list = &(*list)->next;
    }
}

static struct node *join(struct parser *parser, enum node_type type, struct node *children) {
    if (!children->next)
        return children;
    struct node *node = new_node(parser, type);
    node->children = children;
    return node;
}

static bool ends_conjunction(struct parser *parser) {
    const char *before = parser->at;
    bool found = take_operator(parser, "or");
    parser->at = before;
    skip_spaces(parser);
    return found || !*parser->at || (*parser->at == ')' && !parser->pasted_parentheses);
}

static struct node *parse_conjunction(struct parser *parser) {
    struct node *first = NULL, **last = &first;
    do {
        if (first)
            take_operator(parser, "and");
        if (!(*last = parse_term(parser)))
            return NULL;
        last = &(*last)->next;
    } while (!ends_conjunction(parser));
    drop_punctuation(&first);
    return join(parser, NODE_AND, first);
}

static struct node *parse_alternatives(struct parser *parser) {
    struct node *first = NULL, **last = &first;
    do {
        if (!(*last = parse_conjunction(parser)))
            return NULL;
        last = &(*last)->next;
    } while (take_operator(parser, "or"));
    return join(parser, NODE_OR, first);
}

bool tree_parse(struct query_tree *tree, const char *query, struct error *error) {
    *tree = (struct query_tree){0};
    struct parser parser = {.tree = tree, .query = query, .at = query, .error = error};
    size_t length = strlen(query), valid = utf8_valid_prefix(query, length);
    if (valid < length)
        return fail(&parser, query + valid, "UTF-8 text");
    if (length > MAX_QUERY_LENGTH)
        return fail(&parser, query + MAX_QUERY_LENGTH, "the end of the query, which may have 4096 bytes");
    tree->root = parse_alternatives(&parser);
    if (tree->root && *parser.at)
        return fail(&parser, parser.at, "a ( before this )");
    return tree->root;
}
