#include "index/analyze/lang/lexemes.h"

#include "index/base/strings.h"
#include "index/base/utf8.h"

enum {
    MAX_LEXEMES = 2000000,
    MAX_CONDITIONALS = 64,
    /* No search along a statement or a line goes further, which keeps minified text linear. */
    MAX_SCAN_DISTANCE = 400,
};

static const char paired_signs[] = "-> :: => := ?. .. == != <= >= && ||";
static const char brackets[] = "([{)]}";

struct reader {
    struct lexemes *lexemes;
    size_t limit;          /* of the lexemes */
    const char *last_word; /* may be NULL */
    uint32_t open;         /* the innermost bracket */
    uint32_t line;
    size_t counted; /* line ends before this are in `line` */
    bool line_is_new, in_directive;
    uint32_t open_before_directive;
    /* Each branch of an #if starts with the brackets that were open before it. */
    uint32_t conditionals[MAX_CONDITIONALS];
    size_t conditional_count;
};

static void follow_conditional(struct reader *reader, size_t index) {
    if (lexeme_is(reader->lexemes, index, "if ifdef ifndef"))
        reader->conditionals[reader->conditional_count++ % MAX_CONDITIONALS] = reader->open_before_directive;
    else if (reader->conditional_count && lexeme_is(reader->lexemes, index, "else elif"))
        reader->open_before_directive =
            reader->conditionals[(reader->conditional_count - 1) % MAX_CONDITIONALS];
    else if (reader->conditional_count && lexeme_is(reader->lexemes, index, "endif"))
        reader->conditional_count--;
}

static void pair_bracket(struct reader *reader, uint32_t index, const char *bracket) {
    struct lexeme *list = reader->lexemes->list.items;
    if (bracket - brackets < 3) {
        reader->open = index;
        return;
    }
    /* A brace also closes the parentheses that were left open inside it. */
    uint32_t open = reader->open;
    for (int tries = 0;
         *bracket == '}' && tries < 8 && open != NO_LEXEME && !lexeme_is(reader->lexemes, open, "{"); tries++)
        open = list[open].parent;
    if (open == NO_LEXEME || reader->lexemes->text[list[open].start] != bracket[-3] ||
        list[open].in_directive != reader->in_directive)
        return;
    list[open].partner = index;
    list[index].partner = open;
    reader->open = list[index].parent = list[open].parent;
}

static void add(struct reader *reader, enum lexeme_type type, size_t start, size_t end) {
    struct lexemes *lexemes = reader->lexemes;
    char first = lexemes->text[start];
    reader->line += (uint32_t)count_line_ends(lexemes->text + reader->counted, start - reader->counted);
    reader->counted = start;
    if (reader->line_is_new && first == '#' && (lexemes->dialect->traits & DIALECT_PREPROCESSOR)) {
        reader->in_directive = true;
        reader->open_before_directive = reader->open;
    }
    uint32_t index = (uint32_t)lexemes->list.count;
    vector_push(&lexemes->list,
                (struct lexeme){(uint32_t)start, (uint32_t)end, reader->line, reader->open, index,
                                (uint8_t)type, reader->line_is_new, reader->in_directive});
    reader->line_is_new = false;
    if (reader->in_directive && lexeme_at(lexemes, index - 1)->leads_line)
        follow_conditional(reader, index);
    const char *bracket = type == LEXEME_SIGN ? strchr(brackets, first) : NULL;
    if (bracket)
        pair_bracket(reader, index, bracket);
}

static void end_line(struct reader *reader) {
    reader->line_is_new = true;
    if (reader->in_directive)
        reader->open = reader->open_before_directive;
    reader->in_directive = false;
}

static void read_code(struct reader *reader, size_t at, size_t end) {
    const struct lexemes *lexemes = reader->lexemes;
    const char *text = lexemes->text;
    while (at < end && lexemes->list.count < reader->limit) {
        size_t start = at;
        at = (unsigned char)text[at] <= ' ' ? at : name_skip(lexemes->names, text, end, start);
        if (at > start) {
            add(reader, LEXEME_WORD, start, at);
            if (reader->last_word && reader->open == NO_LEXEME &&
                lexeme_is(lexemes, lexemes->list.count - 1, reader->last_word))
                reader->limit = 0;
        } else if (text[at] == '\\' && text[at + 1] == '\n') {
            at += 2;
        } else if (text[at] == '\n') {
            end_line(reader);
            at++;
        } else if ((unsigned char)text[at] <= ' ' || (unsigned char)text[at] >= 0x80) {
            at++;
        } else {
            at += end - at > 1 && strchr(">:=.&|", text[at + 1]) &&
                          string_among_exactly(paired_signs, text + at, 2)
                      ? 2
                      : 1;
            add(reader, LEXEME_SIGN, start, at);
        }
    }
}

static void read_string(struct reader *reader, const struct lexer *lexer) {
    size_t at = lexer->start, start, end;
    for (; reader->lexemes->list.count < reader->limit && lexer_find_interpolation(lexer, at, &start, &end);
         at = end) {
        add(reader, LEXEME_STRING, at, start);
        uint32_t open = reader->open;
        read_code(reader, start, end);
        reader->open = open;
    }
    if (at < lexer->end)
        add(reader, LEXEME_STRING, at, lexer->end);
}

void lexemes_read_until(struct lexemes *lexemes, const char *language, const struct buffer *text,
                        const char *last_word) {
    *lexemes = (struct lexemes){buffer_text(text),   text->length,           dialect_of(language),
                                syntax_of(language), name_rule_of(language), {0}};
    struct reader reader = {.lexemes = lexemes,
                            .limit = MAX_LEXEMES,
                            .last_word = last_word,
                            .open = NO_LEXEME,
                            .line_is_new = true};
    struct lexer lexer;
    lexer_init(&lexer, lexemes->syntax, lexemes->text, lexemes->length);
    while (lexemes->list.count < reader.limit && lexer_next(&lexer)) {
        if (lexer.context == CONTEXT_CODE)
            read_code(&reader, lexer.start, lexer.end);
        else if (lexer.context == CONTEXT_STRING)
            read_string(&reader, &lexer);
    }
}

void lexemes_read(struct lexemes *lexemes, const char *language, const struct buffer *text) {
    lexemes_read_until(lexemes, language, text, NULL);
}

void lexemes_release(struct lexemes *lexemes) {
    vector_release(&lexemes->list);
}

const struct lexeme *lexeme_at(const struct lexemes *lexemes, size_t index) {
    static const struct lexeme none = {.parent = NO_LEXEME, .partner = NO_LEXEME, .leads_line = true};
    return index < lexemes->list.count ? &lexemes->list.items[index] : &none;
}

size_t lexemes_seek(const struct lexemes *lexemes, size_t offset) {
    size_t index;
    SEEK_FIRST(index, lexemes->list.count, lexemes->list.items[index].end > offset);
    return index;
}

bool lexeme_is(const struct lexemes *lexemes, size_t index, const char *texts) {
    const struct lexeme *lexeme = lexeme_at(lexemes, index);
    return lexeme->type != LEXEME_NONE && lexeme->type != LEXEME_STRING &&
           string_among_exactly(texts, lexemes->text + lexeme->start, lexeme->end - lexeme->start);
}

bool lexeme_is_word(const struct lexemes *lexemes, size_t index) {
    return lexeme_at(lexemes, index)->type == LEXEME_WORD;
}

bool lexeme_is_string(const struct lexemes *lexemes, size_t index) {
    return lexeme_at(lexemes, index)->type == LEXEME_STRING;
}

char *lexeme_copy(const struct lexemes *lexemes, size_t index, struct arena *arena) {
    const struct lexeme *lexeme = lexeme_at(lexemes, index);
    size_t quote = lexeme->type == LEXEME_STRING && lexeme->end - lexeme->start >= 2;
    return arena_copy(arena, lexemes->text + lexeme->start + quote, lexeme->end - lexeme->start - 2 * quote);
}

size_t lexeme_skip(const struct lexemes *lexemes, size_t index) {
    return MAXIMUM(index, (size_t)lexeme_at(lexemes, index)->partner) + 1;
}

bool lexeme_is_member(const struct lexemes *lexemes, size_t index) {
    /* Elsewhere an arrow leads to a result's type or a lambda's body, and three dots spread. */
    bool arrows = lexemes->dialect->traits & DIALECT_ARROW_MEMBERS;
    return lexeme_is(lexemes, index - 1, arrows ? ". ?. ->" : ". ?.") && !lexeme_is(lexemes, index - 2, "..");
}

size_t lexeme_indent(const struct lexemes *lexemes, size_t index) {
    size_t start = lexeme_at(lexemes, index)->start, reach = MINIMUM(start, (size_t)MAX_SCAN_DISTANCE);
    const char *line_end = memrchr(lexemes->text + start - reach, '\n', reach);
    return line_end || reach == start ? strspn(line_end ? line_end + 1 : lexemes->text, " \t") : 0;
}

/* Whether a statement can go on from the lexeme before to this one. */
static bool continues(const struct lexemes *lexemes, size_t index) {
    const struct lexeme *before = lexeme_at(lexemes, index - 1), *lexeme = lexeme_at(lexemes, index);
    if (!before->type || !lexeme->type || lexeme_is(lexemes, index - 1, ";"))
        return false;
    if (before->in_directive || lexeme->in_directive)
        return !lexeme->leads_line;
    if (lexeme_is(lexemes, index - 1, "}"))
        return lexeme_is(lexemes, index, "; , = . : from") ||
               (!lexeme->leads_line && !lexeme_is_word(lexemes, index));
    return !lexeme->leads_line || (lexemes->dialect->traits & DIALECT_SEMICOLONS) ||
           lexeme_is(lexemes, lexeme->parent, "( [") ||
           lexeme_is(lexemes, index - 1, ", = => . + | & && || ? extends") ||
           lexeme_is(lexemes, index, "{ . ?. | ? : = extends implements throws");
}

size_t statement_first(const struct lexemes *lexemes, size_t index) {
    size_t parent = lexeme_at(lexemes, index)->parent;
    for (int steps = 0; steps < MAX_SCAN_DISTANCE && index - 1 != parent && continues(lexemes, index);
         steps++)
        index = MINIMUM(index - 1, (size_t)lexeme_at(lexemes, index - 1)->partner);
    return index;
}

size_t statement_last(const struct lexemes *lexemes, size_t index) {
    size_t end = lexeme_at(lexemes, lexeme_at(lexemes, index)->parent)->partner;
    for (int steps = 0; steps < MAX_SCAN_DISTANCE; steps++, index++) {
        index = lexeme_skip(lexemes, index) - 1;
        if (index + 1 == end || !continues(lexemes, index + 1))
            return index;
    }
    return MINIMUM(index, lexemes->list.count - 1);
}
