#include "index/analyze/lang/names.h"

#include "index/analyze/lang/symbols.h"
#include "index/analyze/text/words.h"
#include "index/base/strings.h"

#include <ctype.h>
#include <strings.h>

#define OPERATOR "operator"
#define LISP_LETTERS "-*+<>=!?&%$"

enum {
    KEYWORD_LENGTH = sizeof OPERATOR - 1,
    MAX_OPERATOR_LENGTH = 48,
    MAX_ARITHMETIC_LENGTH = 200, /* how far back the (( before a name is looked for */
};

static const struct name_rule rules[] = {
    {.languages = ""},
    {"C++ CUDA ObjectiveC C#", .traits = NAME_OPERATORS},
    {"JavaScript TypeScript Vue Svelte Astro", .letters = "$", .prefixes = "#"},
    {"Java Kotlin Scala Groovy Dart", .letters = "$"},
    {"Ruby Elixir", .suffixes = "!?"},
    {"Julia", .primes = "!"},
    {"Haskell LiterateHaskell OCaml SML", .primes = "'"},
    {"Sh", NAME_PLAIN_VARIABLES, .joiners = "- -- :: ."},
    {"Tcl", NAME_PLAIN_VARIABLES, .joiners = "-"},
    {"PowerShell", NAME_PLAIN_VARIABLES | NAME_CASELESS, .joiners = "-"},
    {"Make Automake", .joiners = "- -- . /"},
    {"Terraform", .joiners = "-"},
    {"CMake Cobol CobolFree CobolVariable", NAME_CASELESS, .joiners = "-"},
    {"CSS SCSS", .letters = "-", .sigils = NAME_SIGILS},
    {"R", .letters = "."},
    {"Vim", .joiners = "# :"},
    {"Lisp", NAME_CASELESS, .letters = LISP_LETTERS "/"},
    {"EmacsLisp Scheme", .letters = LISP_LETTERS "/"},
    {"Clojure", .letters = LISP_LETTERS, .primes = "'"},
    {"Fortran SQL Pascal Ada VHDL Basic Asp AutoIt Eiffel REXX DosBatch NSIS", .traits = NAME_CASELESS},
};

const struct name_rule *name_rule_of(const char *language) {
    for (size_t i = 1; language && *language && i < COUNT_OF(rules); i++)
        if (string_among(rules[i].languages, language, strlen(language)))
            return &rules[i];
    return &rules[0];
}

bool name_rule_has_signs(const struct name_rule *rule) {
    return rule->letters || rule->prefixes || rule->primes || rule->suffixes || rule->joiners;
}

/* A text, and the rule by which it is read. */
struct source {
    const struct name_rule *rule;
    const char *text;
    size_t length;
};

/* NUL beyond either end of the text. */
static char byte_at(const struct source *source, size_t at) {
    return (char)(at < source->length ? source->text[at] : '\0');
}

static bool has_at(const struct source *source, size_t at, const char *wanted, size_t length) {
    return at <= source->length && length <= source->length - at &&
           memcmp(source->text + at, wanted, length) == 0;
}

static bool is_among(const char *set, char byte) {
    return set && byte && strchr(set, byte);
}

static size_t skip(const struct source *source, size_t at, const char *set) {
    while (is_among(set, byte_at(source, at)))
        at++;
    return at;
}

/* The width of the character at `at` if it may stand anywhere in a name, else 0. */
static size_t letter_width(const struct source *source, size_t at) {
    char byte = byte_at(source, at);
    if ((unsigned char)byte < 0x80)
        return word_byte(byte) || is_among(source->rule->letters, byte);
    struct character character;
    character_read(&character, source->text + at, source->text + source->length);
    return character.class == CHARACTER_SEPARATOR ? 0 : character.width;
}

static size_t skip_letters(const struct source *source, size_t at) {
    while (at < source->length && (unsigned char)source->text[at] < 0x80 && word_byte(source->text[at]))
        at++;
    for (size_t width; (width = letter_width(source, at));)
        at += width;
    return at;
}

/* Whether the byte at `at` starts a sign such as !=. In `open?=>` and `open?=~`, the sign comes after it. */
static bool starts_comparison(const struct source *source, size_t at) {
    return is_among("!?", byte_at(source, at)) && byte_at(source, at + 1) == '=' &&
           !is_among(">~", byte_at(source, at + 2));
}

/* The length of the joiner at `at`, or 0. Unless `is_typed`, a letter has to follow it; if it is, the text
 * has to end. */
static size_t joiner_length(const struct source *source, size_t at, bool is_typed) {
    for (const char *joiner = source->rule->joiners; joiner && *joiner; joiner += strspn(joiner, " ")) {
        size_t length = strcspn(joiner, " ");
        if (has_at(source, at, joiner, length) &&
            (is_typed ? at + length == source->length : letter_width(source, at + length) > 0))
            return length;
        joiner += length;
    }
    return 0;
}

static bool is_plain_variable(const struct source *source, size_t start) {
    if (!(source->rule->traits & NAME_PLAIN_VARIABLES))
        return false;
    size_t before = start - 1 - is_among("#!", byte_at(source, start - 1));
    if (byte_at(source, start - 1) == '$' || has_at(source, before - 1, "${", 2))
        return true;
    for (size_t at = start; at-- > 0 && start - at < MAX_ARITHMETIC_LENGTH && source->text[at] != '\n';)
        if (has_at(source, at, "((", 2) || has_at(source, at, "))", 2))
            return source->text[at] == '(';
    return false;
}

/* The end of the operator's name whose keyword is from `start` to `end`; or `end`, where the keyword is a
 * name by itself, as in C. */
static size_t operator_end(const struct source *source, size_t start, size_t end) {
    size_t first = skip(source, end, " "), last = skip_letters(source, first);
    if (has_at(source, first, "()", 2))
        last = first + 2;
    else if (has_at(source, skip(source, last, " "), "[]", 2))
        last = skip(source, last, " ") + 2;
    else if (last == first)
        last = skip(source, first, "+-*/%^&|~!=<>,");
    bool is_function = byte_at(source, skip(source, last, " ")) == '(' || has_at(source, start - 2, "::", 2);
    return last > first && is_function && last - start <= MAX_OPERATOR_LENGTH ? last : end;
}

/* Goes on through the primes, joiners and suffix of a name whose first letters are from `start` to `at`. */
static size_t skip_signs(const struct source *source, size_t start, size_t at) {
    const struct name_rule *rule = source->rule;
    for (bool is_first = true;; is_first = false) {
        size_t length = is_among(rule->primes, byte_at(source, at)) && !starts_comparison(source, at)
                            ? 1
                            : joiner_length(source, at, false);
        if (!length || (is_first && is_plain_variable(source, start)))
            break;
        at = skip_letters(source, at + length);
    }
    return at + (is_among(rule->suffixes, byte_at(source, at)) && !starts_comparison(source, at) &&
                 !letter_width(source, at + 1));
}

size_t name_skip(const struct name_rule *rule, const char *text, size_t length, size_t start) {
    struct source source = {rule, text, length};
    size_t first = start + is_among(rule->prefixes, byte_at(&source, start)),
           end = skip_letters(&source, first);
    if (end == first)
        return start;
    if (rule->traits & NAME_OPERATORS)
        return end - start == KEYWORD_LENGTH && has_at(&source, start, OPERATOR, KEYWORD_LENGTH)
                   ? operator_end(&source, start, end)
                   : end;
    return rule->primes || rule->joiners || rule->suffixes ? skip_signs(&source, start, end) : end;
}

static bool may_be_in_name(const struct source *source, size_t at) {
    const struct name_rule *rule = source->rule;
    char byte = byte_at(source, at);
    return letter_width(source, at) || is_among(rule->prefixes, byte) || is_among(rule->primes, byte) ||
           is_among(rule->suffixes, byte) || (byte != ' ' && is_among(rule->joiners, byte));
}

/* A place from which reading on finds any name that touches `offset`. */
static size_t reading_start(const struct source *source, size_t offset) {
    size_t start = offset;
    if (source->rule->traits & NAME_OPERATORS) {
        size_t from = offset - MINIMUM(offset, (size_t)MAX_OPERATOR_LENGTH);
        const char *keyword = memmem(source->text + from, offset - from, OPERATOR, KEYWORD_LENGTH);
        start = keyword ? (size_t)(keyword - source->text) : start;
    }
    while (start && offset - start < SYMBOL_NAME_LIMIT &&
           may_be_in_name(source, utf8_floor(source->text, start - 1)))
        start = utf8_floor(source->text, start - 1);
    return start;
}

struct name_bounds name_around(const struct name_rule *rule, const char *text, size_t length, size_t offset) {
    /* No name is longer, and the limit keeps a huge word cheap. */
    length = MINIMUM(length, offset + SYMBOL_NAME_LIMIT);
    struct name_bounds found = {offset, offset};
    for (size_t at = reading_start(&(struct source){rule, text, length}, offset); at <= offset;) {
        size_t end = name_skip(rule, text, length, at);
        if (end > at && end >= offset)
            found = (struct name_bounds){at, end};
        at = MAXIMUM(end, at + 1);
    }
    return found;
}

size_t name_typed_start(const struct name_rule *rule, const char *text, size_t offset) {
    struct source source = {rule, text, offset};
    size_t start = name_around(rule, text, offset, offset).start;
    if (start < offset)
        return start;
    if (is_among(rule->prefixes, byte_at(&source, offset - 1)))
        return offset - 1;
    for (size_t end = offset; end-- > 0 && may_be_in_name(&source, end) && offset - end <= strlen("::");) {
        start = name_around(rule, text, end, end).start;
        if (start < end && joiner_length(&source, end, true) && !is_plain_variable(&source, start))
            return start;
    }
    return offset;
}

const char *name_operator(const char *name) {
    if (!string_starts_with(name, OPERATOR) || word_byte(name[KEYWORD_LENGTH]))
        return NULL;
    const char *rest = name + KEYWORD_LENGTH + strspn(name + KEYWORD_LENGTH, " ");
    return *rest ? rest : NULL;
}

bool name_is(const struct name_rule *rule, const char *written, size_t length, const char *name) {
    if (!(rule->traits & NAME_OPERATORS) || *name != *OPERATOR || !name_operator(name))
        return (rule->traits & NAME_CASELESS ? strncasecmp : strncmp)(written, name, length) == 0 &&
               !name[length];
    if (length <= KEYWORD_LENGTH || word_byte(written[KEYWORD_LENGTH]))
        return false;
    for (const char *end = written + length; written < end; written++) {
        name += strspn(name, " ");
        if (*written != ' ' && *written != *name++)
            return false;
    }
    return !*name;
}

void name_normalize(char *name) {
    if (!name_operator(name))
        return;
    char *start = name + KEYWORD_LENGTH, *to = start;
    for (const char *from = start; *from; from++)
        if (*from != ' ')
            *to++ = *from;
    *to = '\0';
    memmove(start + 1, start, (size_t)(to - start) + 1);
    *start = ' ';
}
