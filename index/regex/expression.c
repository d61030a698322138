#include "index/regex/expression.h"

#include "index/base/strings.h"
#include "index/base/utf8.h"
#include "index/regex/pcre.h"

#include <ctype.h>

struct parser {
    const char *pattern, *at;
    struct arena *arena;
    struct buffer single_line;
    bool caseless, dot_matches_all;
    bool is_unsupported; /* the pattern has syntax that this parser does not know */
};

unsigned byte_set_count(const struct byte_set *set) {
    int count = 0;
    for (size_t i = 0; i < COUNT_OF(set->bits); i++)
        count += __builtin_popcountll(set->bits[i]);
    return (unsigned)count;
}

static struct expression *create(struct parser *parser, enum operation operation) {
    struct expression *expression = arena_allocate(parser->arena, sizeof *expression);
    expression->operation = operation;
    return expression;
}

static struct expression *give_up(struct parser *parser) {
    parser->is_unsupported = true;
    parser->at += strlen(parser->at);
    return create(parser, OPERATION_UNKNOWN);
}

/* Moves past `length` bytes of the pattern, and appends `replacement`, or with NULL those bytes, to the
 * single-line pattern. */
static void consume(struct parser *parser, size_t length, const char *replacement) {
    buffer_append(&parser->single_line, replacement ? replacement : parser->at,
                  replacement ? strlen(replacement) : length);
    parser->at += length;
}

static void append(struct expression *parent, struct expression *child) {
    child->previous = parent->last;
    parent->last = child;
}

/* The Kelvin sign and the long s are the only other cases that ASCII letters have. */
static void add_wide_cases(struct expression *expression) {
    if (byte_set_has(&expression->bytes, 'k'))
        byte_set_add(&expression->last_bytes, 0xaa);
    if (byte_set_has(&expression->bytes, 's'))
        byte_set_add(&expression->last_bytes, 0xbf);
}

/* PCRE2 itself says which ASCII characters a class has, so no rule of its syntax is repeated here. */
static struct byte_set class_members(struct parser *parser, const char *atom) {
    struct byte_set members = {0};
    uint32_t options =
        PCRE_OPTIONS | (parser->caseless ? PCRE2_CASELESS : 0) | (parser->dot_matches_all ? PCRE2_DOTALL : 0);
    pcre2_code *code =
        pcre2_compile((PCRE2_SPTR)atom, PCRE2_ZERO_TERMINATED, options, &(int){0}, &(PCRE2_SIZE){0}, NULL);
    pcre2_match_data *data = pcre2_match_data_create(1, NULL);
    parser->is_unsupported |= !code || !data;
    for (uint8_t byte = 1; !parser->is_unsupported && byte < 0x80; byte++)
        if (pcre2_match(code, &byte, 1, 0, 0, data, NULL) >= 0)
            byte_set_add(&members, byte);
    pcre2_match_data_free(data);
    pcre2_code_free(code);
    return members;
}

static bool may_be_wide(const char *atom) {
    if (*atom == '.' || string_starts_with(atom, "[^") || strstr(atom, "[:"))
        return true;
    for (; *atom; atom++)
        if ((unsigned char)*atom >= 0x80 ||
            (*atom == '\\' && isalnum((unsigned char)*++atom) && !strchr("aefnrt", *atom)) ||
            (unsigned char)*atom >= 0x80)
            return true;
    return false;
}

/* Rewrites a class so that it cannot match a newline; the caller frees the result. A class stays a class
 * where it can, since PCRE2 repeats those fastest. */
static char *exclude_line_end(const char *atom) {
    if (*atom == '\\' && strchr("sWD", atom[1]))
        return string_format("[^\\%c\\n]", atom[1] ^ 0x20);
    if (string_starts_with(atom, "[^"))
        return string_format("[^\\n%s%s", strchr("]-", atom[2]) ? "\\" : "", atom + 2);
    return string_format("(?:(?!\\n)%s)", atom);
}

/* Parses the next `length` bytes of the pattern, which stand for one character. */
static struct expression *parse_class(struct parser *parser, size_t length) {
    struct expression *expression = create(parser, OPERATION_BYTE);
    const char *atom = arena_copy(parser->arena, parser->at, length);
    expression->bytes = class_members(parser, atom);
    if (may_be_wide(atom))
        expression->last_bytes.bits[2] = UINT64_MAX;
    if (parser->caseless)
        add_wide_cases(expression);
    char *single_line = byte_set_has(&expression->bytes, '\n') ? exclude_line_end(atom) : NULL;
    bitset_remove(expression->bytes.bits, '\n');
    consume(parser, length, single_line);
    free(single_line);
    return expression;
}

/* `skip` is 1 if a backslash comes first. */
static struct expression *parse_literal(struct parser *parser, size_t skip) {
    const char *text = parser->at + skip;
    size_t width = utf8_advance(text, strlen(text), 1, ENCODING_UTF32);
    if (*text == '\n' || (parser->caseless && width > 1))
        return parse_class(parser, skip + width);
    struct expression *sequence = create(parser, OPERATION_SEQUENCE);
    for (size_t i = 0; i < width; i++) {
        append(sequence, create(parser, OPERATION_BYTE));
        byte_set_add(&sequence->last->bytes, (unsigned char)text[i]);
    }
    if (parser->caseless && isalpha((unsigned char)*text)) {
        byte_set_add(&sequence->last->bytes, (unsigned char)*text ^ 0x20);
        add_wide_cases(sequence->last);
    }
    consume(parser, skip + width, NULL);
    return sequence;
}

static struct expression *parse_brackets(struct parser *parser) {
    const char *end = parser->at + 1;
    end += *end == '^';
    for (end += *end == ']'; *end && *end != ']'; end++) {
        size_t name = end[0] == '[' && end[1] == ':' ? strspn(end + 2, "^abcdefghijklmnopqrstuvwxyz") : 0;
        if (name && string_starts_with(end + 2 + name, ":]"))
            end += name + 3;
        else if ((end[0] == '[' && end[1] == ':') || (*end == '\\' && strchr("QEc", *++end)))
            return give_up(parser);
    }
    return *end ? parse_class(parser, (size_t)(end + 1 - parser->at)) : give_up(parser);
}

static struct expression *parse_anchor(struct parser *parser, size_t length, bool at_start) {
    struct expression *expression = create(parser, at_start ? OPERATION_LINE_START : OPERATION_FOLLOWED_BY);
    byte_set_add(&expression->bytes, '\n');
    consume(parser, length, at_start ? "^" : "$");
    return expression;
}

static bool is_word_byte(unsigned byte) {
    return byte < 0x80 && (isalnum((int)byte) || byte == '_');
}

/* After a word character, a boundary says what may come next. */
static struct expression *parse_boundary(struct parser *parser, const struct expression *before) {
    bool ends_word = parser->at[1] == 'b' && before && before->operation == OPERATION_BYTE &&
                     !byte_set_count(&before->last_bytes);
    struct expression *expression = create(parser, OPERATION_FOLLOWED_BY);
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++)
        ends_word = ends_word && (is_word_byte(byte) || !byte_set_has(&before->bytes, byte));
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++)
        if (!ends_word || !is_word_byte(byte))
            byte_set_add(&expression->bytes, byte);
    consume(parser, 2, NULL);
    return expression;
}

static struct expression *parse_escape(struct parser *parser, const struct expression *before) {
    const char *at = parser->at;
    if (!at[1])
        return give_up(parser);
    if (!isalnum((unsigned char)at[1]))
        return parse_literal(parser, 1);
    if (strchr("bB", at[1]))
        return parse_boundary(parser, before);
    if (strchr("AzZ", at[1]))
        return parse_anchor(parser, 2, at[1] == 'A');
    if (strchr("dDsSwWhHvVaefnrt", at[1]))
        return parse_class(parser, 2);
    if (strchr("pPx", at[1]) && at[2] == '{')
        return parse_class(parser, strcspn(at, "}") + 1);
    if ((strchr("pP", at[1]) && at[2]) ||
        (at[1] == 'x' && isxdigit((unsigned char)at[2]) && isxdigit((unsigned char)at[3])))
        return parse_class(parser, at[1] == 'x' ? 4 : 3);
    if (at[1] < '1' || at[1] > '9' || isdigit((unsigned char)at[2]))
        return give_up(parser);
    consume(parser, 2, NULL);
    return create(parser, OPERATION_UNKNOWN);
}

static struct expression *parse_alternation(struct parser *parser);

/* Returns the length of "(?flags" if that is what starts here, else 0. */
static size_t parse_flags(struct parser *parser) {
    size_t length = parser->at[1] == '?' ? 2 + strspn(parser->at + 2, "isU-") : 0;
    if (!length || (parser->at[length] != ':' && parser->at[length] != ')'))
        return 0;
    bool on = true;
    for (const char *flag = parser->at + 2; flag < parser->at + length; flag++) {
        on &= *flag != '-';
        parser->caseless = *flag == 'i' ? on : parser->caseless;
        parser->dot_matches_all = *flag == 's' ? on : parser->dot_matches_all;
    }
    return length;
}

/* The length of what opens a group that sets no flags; 0 if the type of group is unknown. */
static size_t measure_opening(const char *at, bool *looks_around) {
    static const char *const lookarounds[] = {"(?=", "(?!", "(?<=", "(?<!"};
    for (size_t i = 0; i < COUNT_OF(lookarounds); i++)
        if ((*looks_around = string_starts_with(at, lookarounds[i])))
            return strlen(lookarounds[i]);
    if (string_starts_with(at, "(?>") ||
        ((string_starts_with(at, "(?<") || string_starts_with(at, "(?P<")) && at[3] != '*'))
        return strcspn(at, ">") + 1;
    return at[1] == '?' || at[1] == '*' ? 0 : 1;
}

static struct expression *parse_group(struct parser *parser) {
    bool caseless = parser->caseless, dot_matches_all = parser->dot_matches_all, looks_around = false;
    size_t flags = parse_flags(parser),
           opening = flags ? flags + 1 : measure_opening(parser->at, &looks_around);
    if (!opening)
        return give_up(parser);
    bool sets_flags_only = flags && parser->at[flags] == ')';
    consume(parser, opening, NULL);
    if (sets_flags_only)
        return create(parser, OPERATION_SEQUENCE);
    struct expression *body = parse_alternation(parser);
    if (*parser->at != ')')
        return give_up(parser);
    consume(parser, 1, NULL);
    parser->caseless = caseless;
    parser->dot_matches_all = dot_matches_all;
    return looks_around ? create(parser, OPERATION_SEQUENCE) : body;
}

static struct expression *parse_atom(struct parser *parser, const struct expression *before) {
    switch (*parser->at) {
    case '(':
        return parse_group(parser);
    case '[':
        return parse_brackets(parser);
    case '\\':
        return parse_escape(parser, before);
    case '.':
        return parse_class(parser, 1);
    case '^':
    case '$':
        return parse_anchor(parser, 1, *parser->at == '^');
    case '*':
    case '+':
    case '?':
        return give_up(parser);
    default:
        /* Whether {,3} and { 3 } repeat depends on the version of PCRE2. */
        return *parser->at == '{' && parser->at[1 + strspn(parser->at + 1, "0123456789, \t")] == '}'
                   ? give_up(parser)
                   : parse_literal(parser, 0);
    }
}

static struct expression *parse_repetition(struct parser *parser, struct expression *atom) {
    const char *at = parser->at;
    unsigned long min = *at == '+', max = *at == '?' ? 1 : UNBOUNDED;
    char *end = (char *)at;
    if (*at == '{' && isdigit((unsigned char)at[1])) {
        min = max = strtoul(at + 1, &end, 10);
        if (*end == ',')
            max = isdigit((unsigned char)*++end) ? strtoul(end, &end, 10) : UNBOUNDED;
    }
    if (!*at || (end == at ? !strchr("*+?", *at) : *end != '}'))
        return atom;
    /* A lazy or possessive repetition matches no more than the greedy one. */
    consume(parser, (size_t)(end - at) + 1 + (end[1] == '?' || end[1] == '+'), NULL);
    struct expression *repetition = create(parser, OPERATION_REPETITION);
    repetition->min = (uint32_t)min;
    repetition->max = (uint32_t)max;
    append(repetition, atom);
    return repetition;
}

/* A sequence within a sequence is spliced in, so that a search can start from any of its items. */
static void append_flat(struct expression *sequence, struct expression *item, size_t end) {
    item->end = end;
    if (item->operation != OPERATION_SEQUENCE) {
        append(sequence, item);
    } else if (item->last) {
        struct expression *first = item->last;
        while (first->previous)
            first = first->previous;
        first->previous = sequence->last;
        sequence->last = item->last;
        sequence->last->end = end;
    }
}

static struct expression *parse_sequence(struct parser *parser) {
    struct expression *sequence = create(parser, OPERATION_SEQUENCE);
    while (*parser->at && *parser->at != '|' && *parser->at != ')') {
        struct expression *item = parse_repetition(parser, parse_atom(parser, sequence->last));
        append_flat(sequence, item, (size_t)(parser->at - parser->pattern));
    }
    return sequence;
}

static struct expression *parse_alternation(struct parser *parser) {
    struct expression *alternation = create(parser, OPERATION_ALTERNATION);
    append(alternation, parse_sequence(parser));
    while (*parser->at == '|') {
        consume(parser, 1, NULL);
        append(alternation, parse_sequence(parser));
    }
    return alternation->last->previous ? alternation : alternation->last;
}

struct parsed_pattern expression_parse(const char *pattern, struct arena *arena) {
    struct parser parser = {.pattern = pattern, .at = pattern, .arena = arena};
    struct parsed_pattern parsed = {parse_alternation(&parser), NULL};
    if (parser.is_unsupported || *parser.at)
        parsed.root = create(&parser, OPERATION_UNKNOWN);
    else
        parsed.single_line = arena_copy_text(arena, buffer_text(&parser.single_line));
    buffer_release(&parser.single_line);
    return parsed;
}
