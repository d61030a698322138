#include "index/analyze/lang/syntax.h"

#include "index/analyze/text/words.h"
#include "index/base/strings.h"

#include <assert.h>
#include <string.h>

enum {
    ESCAPES = 1 << 0,  /* a backslash hides the next byte */
    ONE_LINE = 1 << 1, /* left open, it ends with its line */
    NESTS = 1 << 2,
    OWN_WORD = 1 << 3,    /* it does not open straight after an identifier */
    AFTER_SPACE = 1 << 4, /* it opens only after white space, so `$#` and `a#b` are code */
    LINE_START = 1 << 5,
    ONE_CHARACTER = 1 << 6,          /* 'x' or '\n', but not the lifetime 'a */
    DOLLAR_INTERPOLATION = 1 << 7,   /* ${code} */
    HASH_INTERPOLATION = 1 << 8,     /* #{code} */
    PREFIXED_INTERPOLATION = 1 << 9, /* {code}, if the string follows an f or a $ */
    NO_PRIME = 1 << 10,              /* it does not open straight after an identifier or a prime, as in f'' */
};

struct delimiter {
    const char *open, *close;
    enum context context;
    unsigned flags;
};

enum { MAX_DELIMITERS = 9 };

struct syntax {
    const char *languages;
    bool types_first;
    struct delimiter delimiters[MAX_DELIMITERS]; /* tried in order */
};

/* clang-format off */
#define LINE(open, flags) {open, "", CONTEXT_COMMENT, ONE_LINE | (flags)}
#define BLOCK(open, close, flags) {open, close, CONTEXT_COMMENT, flags}
#define STRING(open, close, flags) {open, close, CONTEXT_STRING, flags}
#define C_COMMENTS(flags) LINE("//", 0), BLOCK("/*", "*/", flags)
#define HASH LINE("#", AFTER_SPACE)
#define DOUBLE STRING("\"", "\"", ESCAPES | ONE_LINE)
#define SINGLE STRING("'", "'", ESCAPES | ONE_LINE)
#define LONG_DOUBLE STRING("\"", "\"", ESCAPES)
#define LONG_SINGLE STRING("'", "'", ESCAPES)
#define PLAIN_DOUBLE STRING("\"", "\"", ONE_LINE)
#define PLAIN_SINGLE STRING("'", "'", ONE_LINE)
#define WORD_SINGLE STRING("'", "'", ONE_LINE | OWN_WORD)
#define TRIPLE_DOUBLE STRING("\"\"\"", "\"\"\"", ESCAPES)
#define TRIPLE_SINGLE STRING("'''", "'''", ESCAPES)
#define INTERPOLATED(quote, flags) STRING(quote, quote, ESCAPES | (flags))
#define LETTER STRING("'", "'", ESCAPES | ONE_CHARACTER)
#define LETTER_OR_PRIME STRING("'", "'", ESCAPES | ONE_CHARACTER | NO_PRIME)

static const struct syntax syntaxes[] = {
    {"", false, {{0}}},
    {"C C++ CUDA ObjectiveC D YACC Vera Asm LdScript DTS", true,
     {C_COMMENTS(0), STRING("R\"(", ")\"", OWN_WORD), DOUBLE, LETTER}},
    {"Java C#", true,
     {C_COMMENTS(0), TRIPLE_DOUBLE, STRING("@\"", "\"", 0), INTERPOLATED("\"", ONE_LINE | PREFIXED_INTERPOLATION), LETTER}},
    {"Dart Groovy Protobuf", true,
     {C_COMMENTS(0), TRIPLE_DOUBLE, TRIPLE_SINGLE, INTERPOLATED("\"", ONE_LINE | DOLLAR_INTERPOLATION), SINGLE}},
    {"Verilog SystemVerilog", true, {C_COMMENTS(0), DOUBLE}},
    {"JavaScript TypeScript Flex Haxe Vue Svelte Astro", false, {C_COMMENTS(0), DOUBLE, SINGLE, INTERPOLATED("`", DOLLAR_INTERPOLATION)}},
    {"Go", false, {C_COMMENTS(0), DOUBLE, LETTER, STRING("`", "`", 0)}},
    {"Rust", false,
     {C_COMMENTS(NESTS), STRING("r##\"", "\"##", 0), STRING("r#\"", "\"#", 0), STRING("r\"", "\"", OWN_WORD),
      LONG_DOUBLE, LETTER}},
    {"Kotlin Scala Swift", false, {C_COMMENTS(NESTS), STRING("\"\"\"", "\"\"\"", 0), INTERPOLATED("\"", ONE_LINE | DOLLAR_INTERPOLATION), LETTER}},
    {"Zig", false, {LINE("//", 0), STRING("\\\\", "", ONE_LINE), DOUBLE, LETTER}},
    {"JSON", false, {C_COMMENTS(0), DOUBLE}},
    {"CSS", false, {BLOCK("/*", "*/", 0), DOUBLE, SINGLE}},
    {"SCSS", false, {LINE("//", AFTER_SPACE), BLOCK("/*", "*/", 0), DOUBLE, SINGLE}},
    {"PHP Zephir", false, {C_COMMENTS(0), HASH, LONG_DOUBLE, LONG_SINGLE}},
    {"Python", false,
     {LINE("#", 0), INTERPOLATED("\"\"\"", PREFIXED_INTERPOLATION), INTERPOLATED("'''", PREFIXED_INTERPOLATION),
      INTERPOLATED("\"", ONE_LINE | PREFIXED_INTERPOLATION), INTERPOLATED("'", ONE_LINE | PREFIXED_INTERPOLATION)}},
    {"TOML Meson Elixir GDScript", false, {LINE("#", 0), TRIPLE_DOUBLE, TRIPLE_SINGLE, DOUBLE, SINGLE}},
    {"Julia", false, {BLOCK("#=", "=#", NESTS), LINE("#", 0), TRIPLE_DOUBLE, LONG_DOUBLE, LETTER}},
    {"Ruby", false, {BLOCK("=begin", "\n=end", LINE_START), HASH, INTERPOLATED("\"", ONE_LINE | HASH_INTERPOLATION), SINGLE}},
    {"Perl Perl6 Raku", false,
     {BLOCK("=pod", "\n=cut", LINE_START), BLOCK("=head", "\n=cut", LINE_START), HASH, DOUBLE, SINGLE}},
    {"Sh Zsh Yaml Make Automake Kconfig Dockerfile", false, {HASH, DOUBLE, WORD_SINGLE}},
    {"R Awk Tcl CMake PuppetManifest Gdbinit RpmSpec JavaProperties", false, {HASH, DOUBLE, SINGLE}},
    {"PowerShell", false, {BLOCK("<#", "#>", 0), HASH, PLAIN_DOUBLE, PLAIN_SINGLE}},
    {"Iniconf SystemdUnit", false, {HASH, LINE(";", AFTER_SPACE), DOUBLE}},
    {"Lua", false, {BLOCK("--[[", "]]", 0), LINE("--", 0), STRING("[[", "]]", 0), DOUBLE, SINGLE}},
    {"SQL", false, {LINE("--", 0), BLOCK("/*", "*/", 0), STRING("'", "'", 0)}},
    {"Haskell Elm", false, {BLOCK("{-", "-}", NESTS), LINE("--", 0), DOUBLE, LETTER_OR_PRIME}},
    {"Ada VHDL Eiffel", false, {LINE("--", 0), PLAIN_DOUBLE, LETTER}},
    {"OCaml SML", false, {BLOCK("(*", "*)", NESTS), LONG_DOUBLE, LETTER_OR_PRIME}},
    {"Pascal", false, {LINE("//", 0), BLOCK("(*", "*)", 0), BLOCK("{", "}", 0), PLAIN_SINGLE}},
    {"Lisp EmacsLisp Scheme Clojure", false, {BLOCK("#|", "|#", NESTS), LINE(";", 0), LONG_DOUBLE}},
    {"Erlang", false, {LINE("%", 0), LONG_DOUBLE}},
    {"MatLab", false, {BLOCK("%{", "%}", 0), LINE("%", 0), PLAIN_DOUBLE, WORD_SINGLE}},
    {"Tex BibTeX", false, {LINE("%", 0)}},
    {"Fortran", false, {LINE("!", 0), PLAIN_DOUBLE, PLAIN_SINGLE}},
    {"Basic Asp", false, {LINE("'", 0), PLAIN_DOUBLE}},
    {"Vim", false, {LINE("\"", LINE_START), DOUBLE, PLAIN_SINGLE}},
    {"HTML XML SVG XSLT Ant Maven2 Markdown", false, {BLOCK("<!--", "-->", 0)}},
};
/* clang-format on */

const struct syntax *syntax_of(const char *language) {
    for (size_t i = 1; language && i < COUNT_OF(syntaxes); i++)
        if (string_among(syntaxes[i].languages, language, strlen(language)))
            return &syntaxes[i];
    return &syntaxes[0];
}

bool syntax_puts_types_first(const struct syntax *syntax) {
    return syntax->types_first;
}

void lexer_init(struct lexer *lexer, const struct syntax *syntax, const char *text, size_t length) {
    *lexer = (struct lexer){.syntax = syntax, .text = text, .length = length};
    for (const struct delimiter *delimiter = syntax->delimiters; delimiter->open; delimiter++)
        lexer->openers[(unsigned char)*delimiter->open] = true;
}

static bool has_at(const struct lexer *lexer, size_t at, const char *wanted) {
    for (; *wanted; wanted++, at++)
        if (at >= lexer->length || lexer->text[at] != *wanted)
            return false;
    return true;
}

static bool holds_one_character(const struct lexer *lexer, size_t at) {
    if (has_at(lexer, at + 1, "\\"))
        return true;
    struct character character;
    character_read(&character, lexer->text + at + 1, lexer->text + lexer->length);
    return has_at(lexer, at + 1 + character.width, "'");
}

static bool opens_at(const struct lexer *lexer, const struct delimiter *delimiter, size_t at) {
    if (!has_at(lexer, at, delimiter->open))
        return false;
    char before = (char)(at ? lexer->text[at - 1] : '\n');
    /* A delimiter after a backslash is escaped, as in the regular expression /\// or in Lisp's ?\" */
    if (before == '\\' || ((delimiter->flags & OWN_WORD) && word_byte(before)))
        return false;
    if ((delimiter->flags & NO_PRIME) && (word_byte(before) || before == '\''))
        return false;
    if ((delimiter->flags & AFTER_SPACE) && before != ' ' && before != '\t' && before != '\n')
        return false;
    if ((delimiter->flags & LINE_START) && before != '\n')
        return false;
    return !(delimiter->flags & ONE_CHARACTER) || holds_one_character(lexer, at);
}

static const struct delimiter *delimiter_at(const struct lexer *lexer, size_t at) {
    if (lexer->openers[(unsigned char)lexer->text[at]])
        for (const struct delimiter *delimiter = lexer->syntax->delimiters; delimiter->open; delimiter++)
            if (opens_at(lexer, delimiter, at))
                return delimiter;
    return NULL;
}

static size_t find_close(const struct lexer *lexer, const struct delimiter *delimiter, size_t at) {
    size_t depth = 1;
    while (at < lexer->length) {
        char byte = lexer->text[at];
        if (byte == '\n' && (delimiter->flags & (ONE_LINE | ONE_CHARACTER)))
            return at;
        if (byte == '\\' && (delimiter->flags & ESCAPES)) {
            at += 2;
        } else if (byte == *delimiter->close && byte && has_at(lexer, at, delimiter->close)) {
            at += strlen(delimiter->close);
            if (--depth == 0)
                return at;
        } else if ((delimiter->flags & NESTS) && has_at(lexer, at, delimiter->open)) {
            at += strlen(delimiter->open);
            depth++;
        } else {
            at++;
        }
    }
    return lexer->length;
}

static unsigned interpolation_at(const struct lexer *lexer, const struct delimiter *delimiter, size_t at) {
    size_t start = at;
    while (start && at - start < 3 && (word_byte(lexer->text[start - 1]) || lexer->text[start - 1] == '$'))
        start--;
    bool prefixed = (delimiter->flags & PREFIXED_INTERPOLATION) &&
                    string_among("f fr rf $", lexer->text + start, at - start);
    return delimiter->flags &
           (DOLLAR_INTERPOLATION | HASH_INTERPOLATION | (prefixed ? PREFIXED_INTERPOLATION : 0));
}

bool lexer_next(struct lexer *lexer) {
    size_t at = lexer->end;
    if (at >= lexer->length)
        return false;
    const struct delimiter *delimiter = delimiter_at(lexer, at);
    lexer->start = at;
    lexer->interpolation = delimiter ? interpolation_at(lexer, delimiter, at) : 0;
    if (delimiter) {
        lexer->context = delimiter->context;
        lexer->end = find_close(lexer, delimiter, at + strlen(delimiter->open));
        return true;
    }
    at = lexer->syntax->delimiters->open ? at + 1 : lexer->length;
    while (at < lexer->length && !(lexer->openers[(unsigned char)lexer->text[at]] && delimiter_at(lexer, at)))
        at++;
    lexer->context = CONTEXT_CODE;
    lexer->end = at;
    return true;
}

enum context lexer_context_at(struct lexer *lexer, size_t offset) {
    while (lexer->end <= offset && lexer_next(lexer)) {
    }
    return lexer->context;
}

bool lexer_find_interpolation(const struct lexer *lexer, size_t from, size_t *start, size_t *end) {
    const char *opener = lexer->interpolation & DOLLAR_INTERPOLATION ? "${"
                         : lexer->interpolation & HASH_INTERPOLATION ? "#{"
                                                                     : "{";
    size_t limit = MINIMUM(lexer->end, lexer->length);
    for (size_t at = from; lexer->interpolation && at < limit; at++) {
        if (lexer->text[at] == '\\' || has_at(lexer, at, "{{")) {
            at++;
        } else if (has_at(lexer, at, opener)) {
            *start = *end = at + strlen(opener);
            for (int depth = 1;
                 *end < limit && (depth += (lexer->text[*end] == '{') - (lexer->text[*end] == '}'));)
                ++*end;
            return true;
        }
    }
    return false;
}

bool lexer_is_code_at(struct lexer *lexer, size_t offset) {
    if (lexer_context_at(lexer, offset) == CONTEXT_CODE)
        return true;
    /* Offsets only go forwards, so the interpolations that have been passed are not looked for again. */
    size_t start, end;
    for (; lexer_find_interpolation(lexer, lexer->start, &start, &end); lexer->start = end)
        if (offset < end)
            return offset >= start;
    lexer->start = MAXIMUM(lexer->start, lexer->end);
    return false;
}

struct carry lexer_carry_at(struct lexer *lexer, size_t offset) {
    enum context context = lexer_context_at(lexer, offset);
    return context == CONTEXT_CODE || lexer->end <= offset
               ? (struct carry){0}
               : (struct carry){(uint32_t)(lexer->end - offset), context, (uint16_t)lexer->interpolation};
}

void lexer_resume(struct lexer *lexer, struct carry carry) {
    assert(!lexer->start && !lexer->end);
    lexer->end = carry.length;
    lexer->interpolation = carry.interpolation;
    lexer->context = (enum context)(carry.context % CONTEXT_COUNT);
}
